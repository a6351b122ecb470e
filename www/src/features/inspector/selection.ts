/**
 * What is selected, for all the views at once.
 *
 * Links and lessons hold a selection as text, so these forms keep their meaning:
 *
 *     b   b^2          a variable: the outermost of that name, or the one in the call at depth 2
 *     b.z   b@0.next   a field, reached from a variable
 *     index of b       the index of a record
 *     index 2          an index by its number
 *     #71   #71:2      an object by its id, and its slot or row 2
 */

import { effect, signal } from "@preact/signals";
import { heapVersion, selection } from "../../model/inspection.ts";
import { runtime } from "../../runtime/client.ts";
import {
  type Binding,
  type IndexSummary,
  isIndex,
  isRecord,
  itemAt,
  type ObjectId,
  rowsOf,
  type SourcePlace,
} from "./data.ts";
import { type Finding, isVariable } from "./finding.ts";
import { reader } from "./reading.ts";

export interface Variable extends Finding {
  readonly binding: Binding;
}

export const selected = signal<Finding | undefined>(undefined);
/** What the pointer or the keyboard's cursor is on. */
export const hovered = signal<Finding | undefined>(undefined);

/** The most variables and indexes that are searched for a name. */
const SEARCHED = 2000;
const FORM = /^(index of )?(?:#(\d{1,15})|index (\d+)|(\w+)(?:\^(\d+))?)(.*?)(?::(\d{1,9}))?$/;

export function selectObject(id: ObjectId, slot?: number): void {
  selection.value = slot === undefined ? `#${id}` : `#${id}:${slot}`;
}

export function select(finding: Finding): void {
  const { object, slot, binding, depth } = finding;
  if (isVariable(finding)) selection.value = `${binding?.name}${depth ? `^${depth}` : ""}`;
  else if (object) selectObject(object.id, slot);
}

/** The source that a finding comes from: the `def` that added a key, a declaration, or a constructor. */
export function placeOf({ object, index, slot, binding }: Finding): SourcePlace | undefined {
  const added = index && slot !== undefined ? itemAt(index.body.slots, slot)?.addedAt : undefined;
  return added ?? binding?.place ?? object?.place;
}

/** Outermost first, and then the globals. */
export async function readVariables(): Promise<Variable[]> {
  const query = { budget: 0, rows: SEARCHED, closures: false, prelude: true, unfold: [] };
  const { frames = [], globals } = (await runtime.request("graph", query)) ?? {};
  return [
    ...frames.flatMap(({ depth, variables }) =>
      variables.items.map((binding) => ({ binding, depth })),
    ),
    ...(globals?.items ?? []).map((binding) => ({ binding })),
  ];
}

export async function readIndexes(): Promise<IndexSummary[]> {
  return (await runtime.request("indexes", { from: 0, count: SEARCHED }))?.items ?? [];
}

/** Undefined if the text names nothing at the step that is shown. */
async function find(text: string): Promise<Finding | undefined> {
  const [, indexOf, id, number, name, depth, path = "", slot] = FORM.exec(text) ?? [];
  let found: Finding | undefined;
  if (id) {
    found = await findObject(Number(id));
  } else if (number) {
    found = await findObject((await readIndexes()).find((index) => index.number === +number)?.id);
  } else if (name) {
    const variable = (await readVariables()).find(
      (candidate) => candidate.binding.name === name && (!depth || candidate.depth === +depth),
    );
    found = variable && { ...(await findObject(variable.binding.value.id)), ...variable };
  }
  for (const key of path.match(/[.@][^.@]+/g) ?? []) found = await findField(found, key);
  if (indexOf) found = await findObject((await follow(found))?.index?.id);
  return slot ? findObject(found?.object?.id, Number(slot)) : found;
}

async function findObject(id: ObjectId | undefined, slot?: number): Promise<Finding | undefined> {
  if (id === undefined) return undefined;
  const window = { from: slot ?? 0, count: 4 };
  const object = await runtime.request("object", { id, ...window });
  if (!object) return undefined;
  const index = isRecord(object)
    ? await runtime.request("object", { id: object.body.index, ...window })
    : object;
  const binding = slot === undefined ? undefined : itemAt(rowsOf(object.body), slot);
  return { object, index: isIndex(index) ? index : undefined, slot, binding };
}

async function findField(from: Finding | undefined, key: string): Promise<Finding | undefined> {
  const { object, index } = (await follow(from)) ?? {};
  if (!object || !index) return undefined;
  const lookup = await runtime.request("lookup", { id: index.id, key });
  return { ...(await findObject(object.id, lookup?.slot)), key };
}

/** From a field to the object that it holds. */
async function follow(found: Finding | undefined): Promise<Finding | undefined> {
  if (found?.key === undefined) return found;
  const { object, slot = -1 } = found;
  return isRecord(object) ? findObject(itemAt(object.body.slots, slot)?.value?.id) : undefined;
}

const ask = reader<Finding>(({ answer }) => {
  selected.value = answer;
});

effect(() => {
  const text = heapVersion.value > 0 ? selection.value : null;
  hovered.value = undefined;
  ask(async () => (text === null ? undefined : find(text)));
});
