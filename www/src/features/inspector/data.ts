/** The runtime's answers, and how to read the parts that every view needs. */

import type {
  Binding,
  Graph,
  HeapObject,
  IndexBody,
  IndexSummary,
  ObjectBody,
  ObjectId,
  Paged,
  RecordBody,
  ShownValue,
} from "../../../../web/pkg/ten.js";

export type * from "../../../../web/pkg/ten.js";
export type { Window } from "../../../../web/pkg/ten.js";

export type RecordObject = HeapObject & { readonly body: RecordBody };
export type IndexObject = HeapObject & { readonly body: IndexBody };

export const VALUE_BYTES = 8;
const SERIES = 8;

export function isRecord(object: HeapObject | undefined): object is RecordObject {
  return object?.body.kind === "record";
}

export function isIndex(object: HeapObject | undefined): object is IndexObject {
  return object?.body.kind === "index";
}

/** Whether it describes a declared type. */
export function isDescriptor({ body }: HeapObject): boolean {
  return rowsOf(body).items[0]?.name === "descriptor";
}

/** Whether a value is drawn as an arrow. Syms and Strs are objects too, but read better in place. */
export function isReference(value: ShownValue | undefined): value is ShownValue & { id: number } {
  return value?.id !== undefined && value.type !== "Sym" && value.type !== "Str";
}

/** The item at `position` of the whole list, unless it is folded away. */
export function itemAt<Item>({ from, items }: Paged<Item>, position: number): Item | undefined {
  return items[position - from];
}

/** The slots that are shown: the index's, and any spare ones that its records have beyond them. */
export function slotsShown(
  index: IndexObject,
  records: readonly RecordObject[],
): { from: number; end: number; slots: number[] } {
  const { from } = index.body.slots;
  const ends = [index, ...records].map(({ body: { slots } }) =>
    slots.from === from ? from + slots.items.length : from,
  );
  const end = Math.max(...ends);
  return { from, end, slots: Array.from({ length: end - from }, (_, at) => from + at) };
}

export function variablesOf({ frames, globals }: Graph): Binding[] {
  return [...frames.flatMap((frame) => frame.variables.items), ...globals.items];
}

export function valuesOf(object: HeapObject): (ShownValue | undefined)[] {
  const { items } = isRecord(object) ? object.body.slots : rowsOf(object.body);
  const descriptor = isRecord(object) ? object.body.descriptor : undefined;
  return [...items.map(({ value }) => value), ...(descriptor ? [descriptor] : [])];
}

export function referencesOf(object: HeapObject): ObjectId[] {
  return valuesOf(object).flatMap((value) => (isReference(value) ? value.id : []));
}

/** A record goes with its index, and any other object stands alone. */
export function familyOf(object: HeapObject): ObjectId {
  return isRecord(object) ? object.body.index : object.id;
}

export function wastedSlots({ body }: RecordObject): number {
  return body.slots.total - body.fields;
}

/** The class that gives an index and its records their colour. */
export function seriesOf({ number, id }: IndexSummary): string {
  // The prelude's indexes have no number, and take the colours that a program comes to last.
  return `series-${number > 0 ? ((number - 1) % SERIES) + 1 : SERIES - 2 * (id % 3)}`;
}

/** The named values in an object that has no slots. Every view draws a new kind of object from these. */
export function rowsOf(body: ObjectBody): Paged<Binding> {
  switch (body.kind) {
    case "record":
    case "index":
      return whole([]);
    case "closure":
      return body.captures;
    case "fiber":
      return whole([
        remark("state", body.state),
        ...body.rows,
        ...body.frames.flatMap(({ name, variables }) => [remark("in", name), ...variables.items]),
      ]);
    case "other":
      return body.rows;
  }
}

function remark(name: string, text: string): Binding {
  return { name, value: { type: "", text, id: undefined }, place: undefined, cell: undefined };
}

function whole<Item>(items: Item[]): Paged<Item> {
  return { from: 0, total: items.length, items };
}
