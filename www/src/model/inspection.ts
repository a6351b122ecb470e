/** What the user is looking at: shared by the editor, the heap views, the timeline and links. */

import { computed, signal } from "@preact/signals";
import type { Change } from "../../../web/pkg/ten.js";
import type { Breakpoint, SourceSpan } from "./program.ts";
import { moment, signalOf } from "./run.ts";

export const DEFAULT_VIEW = "diagram";

// Links store these three, so each may hold anything that a link says, and what they mean must not change.

/** The name of the open heap view. */
export const view = signal(DEFAULT_VIEW);
/** The step of the run that is shown, or null for its end. `seek` changes it. */
export const step = signalOf("step");
/** The name of what is selected in the heap views. */
export const selection = signal<string | null>(null);

/** The depth of the call that the REPL and hovers look in. Each step starts with the innermost. */
export const chosenCall = signal<number | undefined>(undefined);
step.subscribe(() => {
  chosenCall.value = undefined;
});

/** Goes up whenever the heap has changed, so that whatever was read from it must be read again. */
export const heapVersion = signalOf("heapVersion");

/** Source that belongs to the selected or hovered object. The editor tints it. */
export const highlightedSpan = signal<SourceSpan | null>(null);
/** Source that the shown step is about to run. The editor marks it and scrolls to it. */
export const steppedSpan = computed<SourceSpan | null>(
  () => (step.value !== null && moment.value?.next) || null,
);
/** Set this to make the editor open a file and scroll to a place. */
export const revealedSpan = signal<SourceSpan | null>(null);
/** Where the user last put the editor's cursor. */
export const cursor = signal<SourceSpan | null>(null);
/** The editor's gutter toggles these and moves them with their lines. */
export const breakpoints = signal<readonly Breakpoint[]>([]);

/** Always the same list, as a new one would make the views read the heap again. */
const NO_CHANGES: readonly Change[] = [];
/** What the step before the one that is shown changed. */
export const changes = computed(() => moment.value?.changes ?? NO_CHANGES);
