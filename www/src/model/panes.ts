/** Which pane gets more than its usual share of the page. */

import { computed, effect, signal } from "@preact/signals";
import { DEFAULT_VIEW, revealedSpan, step, view } from "./inspection.ts";
import { lesson, manualPlace, narrowPane } from "./layout.ts";
import { busy, failure, runStatus } from "./run.ts";
import { blocks, tail } from "./transcript.ts";

export type Pane = "lesson" | "editor" | "output" | "heap" | "manual";

/** The pane that has the page to itself. */
export const maximised = signal<Pane | null>(null);

/** Whether a view of the heap is pinned beside the live one. */
export const hasPin = signal(false);

/** Whether the last run showed something and left no record or other object to draw. */
const heapIsBare = signal(false);

/** A run that has only begun has shown nothing yet, which is no reason for the panes to move. */
export function noteBareness(isBare: boolean): void {
  const hasOutput = blocks.peek().length + tail.peek().length > 0;
  if (!isBare || hasOutput || !busy.peek()) heapIsBare.value = isBare && hasOutput;
}

/** The pane that needs more width than it usually has, if the other can spare it. */
export const favoured = computed(() => {
  if (hasPin.value) return "heap";
  const isWatched = view.value !== DEFAULT_VIEW || step.value !== null;
  if (isWatched || lesson.value !== null || manualPlace.value !== null) return undefined;
  return heapIsBare.value || failure.value?.isBeforeStart ? "output" : undefined;
});

const isManualOpen = computed(() => manualPlace.value !== null);
const isLessonOpen = computed(() => lesson.value !== null);

// Whatever asks for another pane must not find it hidden.
effect(() => {
  narrowPane.value;
  isManualOpen.value;
  isLessonOpen.value;
  maximised.value = null;
});
effect(() => {
  if (revealedSpan.value && maximised.peek() !== "editor") maximised.value = null;
});
effect(() => {
  const needsOutput = runStatus.value === "waiting" || runStatus.value === "failed";
  if (needsOutput && maximised.peek() !== "output") maximised.value = null;
});
