/** Whether the heap is drawn with its indexes, or as plain structure with the keys in each record. */

import { computed, effect, signal } from "@preact/signals";
import { programsOpened } from "./program.ts";

/** What the user, a link or a lesson has chosen. Null leaves it to the program. */
export const indexesChosen = signal<boolean | null>(null);

/** Whether indexes have suited every heap seen in one program, so that stepping back changes nothing. */
const seen = signal<{ readonly program: string; readonly suits: boolean } | null>(null);

/** Null until there is a choice or a heap to go by. */
export const indexesSettled = computed(() => indexesChosen.value ?? seen.value?.suits ?? null);

export const showsIndexes = computed(() => indexesSettled.value ?? true);

/** `program` is any text that tells one program from another. */
export function noteIndexes(program: string, suits: boolean): void {
  const before = seen.peek();
  if (before?.program !== program || (before.suits && !suits)) seen.value = { program, suits };
}

effect(() => {
  programsOpened.value;
  indexesChosen.value = null;
  seen.value = null;
});
