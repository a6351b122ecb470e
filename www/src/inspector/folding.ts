/** How much of the heap the Diagram and the Text view show, and how to ask for more. */

import { effect, signal } from "@preact/signals";
import { changes } from "../state/inspection.ts";
import { programsOpened } from "../state/program.ts";
import { runtime } from "../worker/client.ts";
import {
  familyOf,
  type Graph,
  type HeapObject,
  isRecord,
  isReference,
  type ObjectId,
  valuesOf,
  variablesOf,
  type Window,
} from "./data.ts";
import { type Reading, useReading } from "./reading.ts";
import { selected } from "./selection.ts";

export interface Folding {
  readonly budget: number;
  readonly rows: number;
  readonly closures: boolean;
  readonly prelude: boolean;
  /** Objects that were asked for one by one. */
  readonly opened: readonly ObjectId[];
  /** The slots that are shown of an index and all its records, or the rows of another object. */
  readonly windows: ReadonlyMap<ObjectId, Window>;
}

export interface Unfolded {
  readonly graph: Graph;
  readonly folding: Folding;
}

const FOLDED: Folding = {
  budget: 16,
  rows: 8,
  closures: false,
  prelude: false,
  opened: [],
  windows: new Map(),
};

/** Past these, unfolding moves the picture along and no longer makes it larger. */
const MOST = { budget: 256, rows: 32, opened: 64 };
/** Of what a step changed, this many objects are unfolded. */
const FOLLOWED_CHANGES = 4;

export const folding = signal(FOLDED);

effect(() => {
  programsOpened.value;
  folding.value = FOLDED;
});

export function fold(change: Partial<Folding>): void {
  folding.value = { ...folding.value, ...change };
}

export function isUnfolded(): boolean {
  const { budget, rows, opened, windows } = folding.value;
  return budget > FOLDED.budget || rows > FOLDED.rows || opened.length + windows.size > 0;
}

export function foldAgain(): void {
  const { closures, prelude } = folding.value;
  fold({ ...FOLDED, closures, prelude });
}

export function open(...ids: ObjectId[]): void {
  fold({ opened: [...new Set([...folding.value.opened, ...ids])].slice(-MOST.opened) });
}

/** Shows the rows after those from `from` to `end`. */
export function showLater(id: ObjectId, from: number, end: number): void {
  const count = Math.max(FOLDED.rows, end - from);
  const hasRoom = count < MOST.rows;
  setWindow(id, hasRoom ? { from, count: count * 2 } : { from: end, count });
}

export function showEarlier(id: ObjectId, from: number, end: number): void {
  const count = Math.max(FOLDED.rows, end - from);
  setWindow(id, { from: Math.max(0, from - count), count });
}

export function setWindow(id: ObjectId, window: Window): void {
  fold({ windows: new Map(folding.value.windows).set(id, window) });
}

export function showMoreRows(): void {
  fold({ rows: folding.value.rows * 2 });
}

/** Loosens whichever limit hides records: the budget, a window, or the closures. */
export function showMoreRecords(graph: Graph): void {
  const { objects } = graph;
  const { budget } = folding.value;
  const shown = new Set(objects.map(({ id }) => id));
  const hidden = [...variablesOf(graph).map(({ value }) => value), ...objects.flatMap(valuesOf)]
    .filter(isReference)
    .filter(({ id, type }) => type === "Rec" && !shown.has(id));
  const cut = objects
    .filter(isRecord)
    .find(({ body: { slots } }) => slots.from + slots.items.length < slots.total)?.body;
  if (hidden.length > 0 && budget < MOST.budget) fold({ budget: budget * 2 });
  else if (hidden.length > 0) open(...hidden.slice(-FOLDED.budget).map(({ id }) => id));
  else if (cut) showLater(cut.index, cut.slots.from, cut.slots.from + cut.slots.items.length);
  else fold({ closures: true, budget: Math.min(MOST.budget, budget * 2) });
}

/** The heap as far as it is unfolded, and always with what is selected or has just changed. */
export function useGraph(): Reading<Unfolded> {
  const { object, slot } = selected.value ?? {};
  return useReading(() => {
    const sights = [...changes.peek().slice(0, FOLLOWED_CHANGES), { object: object?.id, slot }];
    return readGraph(folding.peek(), sights);
  }, [folding.value, changes.value, object?.id, slot]);
}

async function readGraph(
  folding: Folding,
  sights: readonly { object?: ObjectId | undefined; slot?: number | undefined }[],
): Promise<Unfolded | undefined> {
  const { opened, windows: chosen, ...query } = folding;
  const first = { from: 0, count: query.rows };
  const unfold = new Map(opened.map((id) => [id, first]));
  const read = (): Promise<Graph | undefined> =>
    runtime.request("graph", {
      ...query,
      unfold: [...unfold].map(([id, window]) => ({ id, ...window })),
    });

  const kept = new Set([...opened, ...sights.flatMap(({ object }) => object ?? [])]);
  let graph = await read();
  const find = (id?: ObjectId): HeapObject | undefined =>
    graph?.objects.find((object) => object.id === id);
  for (const { object } of sights) if (object && !find(object)) unfold.set(object, first);
  if (unfold.size > opened.length) graph = await read();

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
  return graph && { graph: query.prelude ? graph : withoutModules(graph, kept), folding };
}

/** A built-in module is a record of functions. It is folded as the prelude is, with all it leads to. */
function withoutModules(graph: Graph, kept: ReadonlySet<ObjectId>): Graph {
  const isModule = (object: HeapObject): boolean => {
    const values = isRecord(object) ? valuesOf(object) : [];
    const functions = values.filter((value) => value?.type === "Cls").length;
    const isBuiltIn = object.place?.file.startsWith("std:") ?? true;
    return isBuiltIn && functions > 2 && functions > values.length / 2 && !kept.has(object.id);
  };
  const modules = new Set(graph.objects.filter(isModule).map(({ id }) => id));
  if (modules.size === 0) return graph;
  const reached = new Set([...kept, ...variablesOf(graph).map(({ value }) => value.id)]);
  for (const id of reached) {
    const object = graph.objects.find((candidate) => candidate.id === id);
    if (!object || modules.has(object.id)) continue;
    reached.add(familyOf(object));
    for (const value of valuesOf(object)) reached.add(value?.id);
  }
  const objects = graph.objects.filter(({ id }) => reached.has(id) && !modules.has(id));
  const dropped = graph.objects.filter(isRecord).length - objects.filter(isRecord).length;
  return { ...graph, objects, foldedRecords: graph.foldedRecords + dropped };
}
