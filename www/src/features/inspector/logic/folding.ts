/** Which part of a query is unfolded and which is chosen, for all three views at once. */

import { signal } from "@preact/signals";
import type { LogicFolding } from "../data.ts";
import type { Finding } from "../finding.ts";

export type Unfolding = Partial<LogicFolding>;

/** A part of the picture. */
export interface Part extends Finding {
  /** What choosing it unfolds. */
  readonly unfolds?: Unfolding;
  /** What Bytes turns to: a cell's address, or a frame's number. */
  readonly address?: number;
  readonly frame?: number;
}

/** So many stretches of cells stay unfolded. */
const STRETCHES = 8;

export const FOLDED: LogicFolding = {
  frames: undefined,
  choices: undefined,
  trail: undefined,
  pages: undefined,
  clauses: undefined,
  slot: undefined,
  cells: [],
};

export const folding = signal(FOLDED);
export const chosenPart = signal<Part | undefined>(undefined);

export function unfold({ cells = [], ...starts }: Unfolding): void {
  const all = [...folding.value.cells, ...cells].slice(-STRETCHES);
  folding.value = { ...folding.value, ...starts, cells: all };
}

export function foldAll(): void {
  folding.value = FOLDED;
  chosenPart.value = undefined;
}
