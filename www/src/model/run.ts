/** The latest run. Each part of its state is a signal, so that a view follows only what it shows. */

import { computed, type ReadonlySignal, signal } from "@preact/signals";
import { IDLE, type RunEvent, type RunState, transition } from "./run-state.ts";
import { passagesOf } from "./transcript.ts";

const state = signal(IDLE);

/** The whole state, without following it. */
export function runState(): RunState {
  return state.peek();
}

/** The only way in which the state changes. */
export function apply(event: RunEvent): void {
  state.value = transition(state.peek(), event);
}

export function signalOf<Name extends keyof RunState>(name: Name): ReadonlySignal<RunState[Name]> {
  return computed(() => state.value[name]);
}

export const phase = signalOf("phase");
export const previewing = signalOf("isPreview");
/** Spans from the runtime refer to this text, not to the editor's. */
export const ranProgram = signalOf("program");
export const failure = signalOf("failure");
export const runMilliseconds = signalOf("milliseconds");
export const moment = signalOf("moment");
export const overview = signalOf("overview");
export const progress = signalOf("progress");
export const playing = signalOf("isPlaying");

/** How the program itself stands, whichever step of it is shown. */
export const runStatus = computed(() => {
  const { phase, ending } = state.value;
  return ending ?? (phase === "seeking" || phase === "ended" ? "paused" : phase);
});

/** Whether a script or a REPL entry has begun and not ended. */
export const busy = computed(() => ["running", "waiting", "paused"].includes(runStatus.value));

/** Whether the timeline is playing or on its way to a step, which Stop also ends. */
export const timeIsMoving = computed(() => playing.value || phase.value === "seeking");

const replayOutput = signalOf("replayOutput");
const entries = signalOf("entries");
/** While an earlier step is shown, the output up to that step. It takes the place of the run's output. */
export const replayedOutput = computed(
  () => replayOutput.value && [...passagesOf(replayOutput.value), ...entries.value],
);
