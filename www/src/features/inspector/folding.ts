/** How much of the heap the Diagram and the Text view show, and how to ask for more. */

import { effect, signal } from "@preact/signals";
import { programsOpened } from "../../model/program.ts";
import {
  type Graph,
  isRecord,
  isReference,
  type ObjectId,
  valuesOf,
  variablesOf,
  type Window,
} from "./data.ts";

export interface Folding {
  readonly budget: number;
  /** How many of each call's variables are read. The last of them are shown. */
  readonly variables: number;
  readonly closures: boolean;
  readonly prelude: boolean;
  /** Whether every call is drawn, even if that takes more room than there is. */
  readonly calls: boolean;
  /** Objects that were asked for one by one. */
  readonly opened: readonly ObjectId[];
  /** Variables whose objects are shown, whatever their kind. */
  readonly named: readonly string[];
  /** The slots that are shown of an index and all its records, or the rows of another object. */
  readonly windows: ReadonlyMap<ObjectId, Window>;
}

export const FOLDED: Folding = {
  budget: 16,
  variables: 24,
  closures: false,
  prelude: false,
  calls: false,
  opened: [],
  named: [],
  windows: new Map(),
};

/** The slots or captures that an object shows at first. */
export const ROWS = 8;
/** Past these, unfolding moves the picture along and no longer makes it larger. */
export const MOST = { budget: 256, rows: 32, variables: 96, opened: 64 };

export const folding = signal(FOLDED);

effect(() => {
  programsOpened.value;
  folding.value = FOLDED;
});

export function fold(change: Partial<Folding>): void {
  folding.value = { ...folding.value, ...change };
}

export function isUnfolded(): boolean {
  const { budget, variables, opened, windows, calls } = folding.value;
  return (
    calls ||
    budget > FOLDED.budget ||
    variables > FOLDED.variables ||
    opened.length + windows.size > 0
  );
}

export function foldAgain(): void {
  const { closures, prelude, named } = folding.value;
  fold({ ...FOLDED, closures, prelude, named });
}

export function open(...ids: ObjectId[]): void {
  fold({ opened: [...new Set([...folding.value.opened, ...ids])].slice(-MOST.opened) });
}

/** Shows the rows after those from `from` to `end`. */
export function showLater(id: ObjectId, from: number, end: number): void {
  const count = Math.max(ROWS, end - from);
  const hasRoom = count < MOST.rows;
  setWindow(id, hasRoom ? { from, count: count * 2 } : { from: end, count });
}

export function showEarlier(id: ObjectId, from: number, end: number): void {
  const count = Math.max(ROWS, end - from);
  setWindow(id, { from: Math.max(0, from - count), count });
}

export function setWindow(id: ObjectId, window: Window): void {
  fold({ windows: new Map(folding.value.windows).set(id, window) });
}

export function showMoreVariables(): void {
  const { variables } = folding.value;
  fold({ variables: variables + Math.min(variables, MOST.variables) });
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
