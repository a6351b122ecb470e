/** Reads the part of the heap that the Diagram and the Text view show. */

import { noteIndexes, showsIndexes } from "../../model/indexes.ts";
import { changes, step } from "../../model/inspection.ts";
import { noteBareness } from "../../model/panes.ts";
import type { Program } from "../../model/program.ts";
import { ranProgram } from "../../model/run.ts";
import { runtime } from "../../runtime/client.ts";
import {
  familyOf,
  type Graph,
  type HeapObject,
  isDescriptor,
  isIndex,
  isRecord,
  isReference,
  type ObjectId,
  referencesOf,
  valuesOf,
  variablesOf,
  type Window,
} from "./data.ts";
import { type Extent, readFor } from "./extent.ts";
import { FOLDED, type Folding, folding, MOST } from "./folding.ts";
import { type Reading, useReading } from "./reading.ts";
import { selected } from "./selection.ts";
import { readGarbage, rememberLiving } from "./why/garbage.ts";

export interface Unfolded {
  readonly graph: Graph;
  readonly folding: Folding;
  /** Which of the two pictures it was read for. */
  readonly withIndexes: boolean;
  /** While a step is shown, the heap that the run is heading for. It lets a picture leave room. */
  readonly outlook?: Graph | undefined;
}

/** Of what a step changed, this many objects are unfolded. */
const FOLLOWED_CHANGES = 4;
/** With more indexes than this, their panels hide the shape of the data. */
const MOST_INDEXES = 3;
/** A tree of more records than this is too wide for its index's panel. */
const LARGEST_TREE = 12;

/** The heap as far as it is unfolded, and always with what is selected or has just changed. */
export function useGraph(): Reading<Unfolded> {
  const { object, slot } = selected.value ?? {};
  return useReading(readShownGraph, [
    folding.value,
    showsIndexes.value,
    changes.value,
    object?.id,
    slot,
  ]);
}

export async function readShownGraph(): Promise<Unfolded | undefined> {
  const { object, slot } = selected.peek() ?? {};
  const sights = [...changes.peek().slice(0, FOLLOWED_CHANGES), { object: object?.id, slot }];
  const read = (): Promise<Unfolded | undefined> =>
    readGraph(folding.peek(), showsIndexes.peek(), sights);
  const program = ranProgram.peek();
  const unfolded = await read();
  if (!unfolded || !program || program.files !== ranProgram.peek()?.files) return unfolded;

  const { graph } = unfolded;
  const outlook = step.peek() === null ? undefined : await readOutlook(program, folding.peek());
  noteIndexes(
    JSON.stringify(program.files),
    [graph, outlook].every((it) => !it || suitsIndexes(it)),
  );
  if (step.peek() === null) noteBareness(graph.objects.length + graph.livingRecords === 0);
  // This heap may be what decides the picture, and then the other one is never seen.
  const right = unfolded.withIndexes === showsIndexes.peek() ? unfolded : await read();
  return right && { ...right, outlook };
}

function suitsIndexes({ objects }: Graph): boolean {
  const families = new Map(objects.filter(isRecord).map((it) => [it.id, familyOf(it)]));
  const forks = (object: HeapObject): boolean =>
    referencesOf(object).filter((id) => families.get(id) === familyOf(object)).length > 1;
  const isLargeTree = families.size > LARGEST_TREE && objects.filter(forks).length > 1;
  return objects.filter(isIndex).length <= MOST_INDEXES && !isLargeTree;
}

let foreseen: { program: Program; folding: Folding; outlook: Graph | undefined } | undefined;

async function readOutlook(program: Program, folding: Folding): Promise<Graph | undefined> {
  if (foreseen?.program !== program || foreseen.folding !== folding) {
    const query = { closures: folding.closures, prelude: false, unfold: [] };
    const { graph } = await readFor(false, folding, (extent) =>
      runtime.request("foresee", { ...query, ...extent }),
    );
    foreseen = { program, folding, outlook: graph && withoutModules(graph, new Set()) };
  }
  return foreseen.outlook;
}

async function readGraph(
  folding: Folding,
  withIndexes: boolean,
  sights: readonly { object?: ObjectId | undefined; slot?: number | undefined }[],
): Promise<Unfolded | undefined> {
  const { closures, prelude, opened, windows: chosen, variables } = folding;
  const more = prelude || variables > FOLDED.variables ? await readVariables(folding) : undefined;
  const held =
    more && variables > FOLDED.variables
      ? variablesOf(more).filter(({ value }) => value.type === "Rec")
      : [];
  const garbage = await readGarbage();
  const asked = [
    ...held.slice(-FOLDED.budget).flatMap(({ value }) => value.id ?? []),
    ...opened,
    ...garbage,
  ];
  const ask = (extent: Extent, unfold: Iterable<[ObjectId, Window]>): Promise<Graph | undefined> =>
    // The prelude is only listed: as objects, its functions would crowd out the program's own.
    runtime.request("graph", { ...extent, closures, prelude: false, unfold: [...unfold] });
  const firstOf = ({ rows }: Extent): Window => ({ from: 0, count: rows });
  const start = await readFor(withIndexes, folding, (extent) =>
    ask(
      extent,
      asked.map((id) => [id, firstOf(extent)]),
    ),
  );
  const first = firstOf(start.extent);
  const unfold = new Map(asked.map((id) => [id, first]));
  const read = (): Promise<Graph | undefined> => ask(start.extent, unfold);

  const kept = new Set([...opened, ...garbage, ...sights.flatMap(({ object }) => object ?? [])]);
  let { graph } = start;
  const find = (id?: ObjectId): HeapObject | undefined =>
    graph?.objects.find((object) => object.id === id);
  const named = graph ? variablesOf(graph).filter(({ name }) => folding.named.includes(name)) : [];
  const missing = [
    ...named.map(({ value }) => (isReference(value) ? value.id : undefined)),
    ...sights.map(({ object }) => object),
  ].flatMap((id) => (id === undefined || find(id) ? [] : id));
  for (const id of missing) unfold.set(id, first);
  if (missing.length > 0) graph = await read();

  // Only now is it known which records are on an index that has a window.
  const windows = new Map(chosen);
  for (const { object: id, slot } of sights) {
    const object = find(id);
    if (!object || slot === undefined) continue;
    const { from, count } = windows.get(familyOf(object)) ?? first;
    if (slot < from || slot >= from + count) {
      windows.set(familyOf(object), { from: slot - (slot % count), count });
    }
  }
  const moved = graph?.objects.filter((object) => windows.has(familyOf(object))) ?? [];
  for (const object of moved) unfold.set(object.id, windows.get(familyOf(object)) ?? first);
  if (moved.length > 0) graph = await read();
  if (graph) rememberLiving(graph);
  if (graph && more) graph = { ...graph, frames: more.frames, globals: more.globals };
  return graph && { graph: prelude ? graph : withoutModules(graph, kept), folding, withIndexes };
}

/** A graph's `rows` bounds its slots too, so a long list of variables is read apart from them. */
async function readVariables({ variables, prelude }: Folding): Promise<Graph | undefined> {
  const query = { budget: 0, rows: variables, closures: false, prelude, unfold: [] };
  const graph = await runtime.request("graph", query);
  for (const page of graph
    ? [...graph.frames.map((frame) => frame.variables), graph.globals]
    : []) {
    page.from = Math.max(0, page.items.length - MOST.variables);
    page.items = page.items.slice(page.from);
  }
  return graph;
}

/** A built-in module is folded as the prelude is, with all it leads to. */
function withoutModules(graph: Graph, kept: ReadonlySet<ObjectId>): Graph {
  const isModule = ({ id, name }: HeapObject): boolean =>
    name.startsWith("module std:") && !kept.has(id);
  const modules = new Set(graph.objects.filter(isModule).map(({ id }) => id));
  if (modules.size === 0) return graph;
  const reached = new Set([...kept, ...variablesOf(graph).map(({ value }) => value.id)]);
  for (const id of reached) {
    const object = graph.objects.find((candidate) => candidate.id === id);
    if (!object || modules.has(object.id)) continue;
    reached.add(familyOf(object));
    // The base descriptor is in a module, and stays folded with it though every type points there.
    for (const value of valuesOf(object).slice(isDescriptor(object) ? 1 : 0))
      reached.add(value?.id);
  }
  const objects = graph.objects.filter(({ id }) => reached.has(id) && !modules.has(id));
  return { ...graph, objects };
}
