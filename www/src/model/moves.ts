/** The timeline's moves. Each waits its turn, and then works out its journey from the step shown. */

import { computed, effect, signal } from "@preact/signals";
import type { EventKind, Move, Subject } from "../../../web/pkg/ten.js";
import { endPlay, enqueue, start, survey, type Task, travel } from "./actions.ts";
import { breakpoints } from "./inspection.ts";
import { type Breakpoint, files, input } from "./program.ts";
import { apply, moment, phase, playing, runState } from "./run.ts";
import type { Inquiry } from "./run-protocol.ts";

export const stepsPerSecond = signal(2);

export function moveForward(move: "Into" | "Over" | "Out" | "ToBreakpoint"): void {
  endPlay();
  enqueue((token) => goForward(token, move));
}

export function stepBack(): void {
  moveInRun(async (token) => {
    const { step, moment } = runState();
    // A step that wants input has begun, so going back is going to its start.
    const from = step !== null && moment?.state === "wantsInput" ? step + 1 : await present(token);
    if (from !== null && from > 1) await travel(token, { from: from - 2, move: "Into" });
  });
}

export function toEvent(direction: "next" | "previous", event?: EventKind): void {
  moveInRun(async (token) => {
    const from = direction === "next" ? (runState().step ?? 0) : await present(token);
    const move = direction === "next" ? "ToNextEvent" : "ToPreviousEvent";
    if (from !== null) await travel(token, { from, move, event });
  });
}

/** Goes back to the step that wrote or made something. */
export function explain(move: Inquiry["move"], subject: Subject): void {
  moveInRun(async (token) => {
    const from = await present(token);
    if (from !== null) await travel(token, { from, move, subject });
  });
}

export function countSteps(): void {
  moveInRun(present);
}

export function play(): void {
  enqueue(async (token) => {
    const line = runState().moment?.next?.line;
    await goForward(token, "Into");
    const next = runState().moment?.next;
    const isHere = (it: Breakpoint): boolean => it.file === next?.file && it.line === next.line;
    if (next?.line !== line && breakpoints.peek().some(isHere)) endPlay();
  });
  apply({ kind: "played", isPlaying: true });
}

const isBetweenPlayedSteps = computed(
  () => playing.value && phase.value === "paused" && moment.value?.state === "paused",
);

effect(() => {
  if (!isBetweenPlayedSteps.value) return;
  const timer = setTimeout(play, 1000 / stepsPerSecond.value);
  return () => clearTimeout(timer);
});

/** Makes a move that has a meaning only once a script has run. */
export function moveInRun(move: Task): void {
  const { program, phase } = runState();
  endPlay();
  if (program || phase === "seeking") enqueue(move);
}

/** The step that is shown. For the run's own state, that takes counting. */
export async function present(token: AbortSignal): Promise<number | null> {
  const { step, isSurveyed, ending } = runState();
  if (step !== null) return step;
  if (!isSurveyed || !ending) await survey(token);
  const known = runState().isSurveyed ? runState().overview : null;
  // A run that has not ended is in the middle of the last step found.
  return known && known.steps + Number(!known.isComplete);
}

/** From the end of a run, a move starts over. A run that is under way is paused where it is. */
async function goForward(token: AbortSignal, move: keyof typeof Move): Promise<void> {
  const { program, step, moment, ending, overview } = runState();
  const isEdited = program?.files !== files.peek() || !program.input.startsWith(input.peek());
  const isAtEnd = step === null || moment?.state === "finished" || moment?.state === "failed";
  if (isEdited || (isAtEnd && ending && (ending === "stopped" || !overview))) {
    await start(token, { isPreview: false, isHeld: true });
  } else if (!isAtEnd) {
    return travel(token, { from: step, move, breakpoints: breakpoints.peek() });
  } else if (!ending) {
    const from = await present(token);
    if (from !== null) await travel(token, { from: Math.max(0, from - 2), move: "Into" });
    return;
  }
  const first = move === "ToBreakpoint" ? move : "Into";
  await travel(token, { from: 0, move: first, breakpoints: breakpoints.peek() });
}
