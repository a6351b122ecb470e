/** Whether the heap is drawn with its indexes, or as plain structure with the keys in each record. */

import { computed, effect, signal } from "@preact/signals";
import { programsOpened } from "./program.ts";

/** With more indexes than this, their panels hide the shape of the data. */
const MOST_AT_FIRST = 3;

/** What the user, a link or a lesson has chosen. Null leaves it to the program. */
export const indexesChosen = signal<boolean | null>(null);

/** The most indexes that have been seen in one program, so that stepping back changes nothing. */
const seen = signal<{ readonly program: string; readonly indexes: number } | null>(null);

/** Null until there is a choice or a heap to go by. */
export const indexesSettled = computed(
  () => indexesChosen.value ?? (seen.value && seen.value.indexes <= MOST_AT_FIRST),
);

export const showsIndexes = computed(() => indexesSettled.value ?? true);

/** `program` is any text that tells one program from another. */
export function noteIndexes(program: string, indexes: number): void {
  const before = seen.peek();
  if (before?.program !== program || before.indexes < indexes) seen.value = { program, indexes };
}

effect(() => {
  programsOpened.value;
  indexesChosen.value = null;
  seen.value = null;
});
