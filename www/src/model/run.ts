/** The latest run, as the page knows it. */

import { computed, signal } from "@preact/signals";
import type { Failure } from "../runtime/run.worker.ts";
import type { Program } from "./program.ts";
import type { Passage } from "./transcript.ts";

export type RunStatus =
  "idle" | "running" | "waiting" | "paused" | "finished" | "failed" | "stopped";

/** `waiting` is for input; `paused` is at a step or a breakpoint. */
export const runStatus = signal<RunStatus>("idle");

/** Whether a script or a REPL entry has begun and not ended. */
export const busy = computed(() => ["running", "waiting", "paused"].includes(runStatus.value));

/** A new object for each script that the worker is given, while the worker has it. */
export const startedRun = signal<{ readonly isHeld: boolean } | null>(null);

/** Whether the timeline is playing or on its way to a step, which Stop also ends. */
export const timeIsMoving = signal(false);

/** Goes up with each press of Stop. */
export const stopsAsked = signal(0);

/** Whether the page started the run by itself, to fill the heap views. */
export const previewing = signal(false);

/** The program as it was when it ran, with the input typed since. Spans from the runtime refer to this text. */
export const ranProgram = signal<Program | null>(null);

/** Why the run failed, if it did. */
export const failure = signal<Failure | null>(null);

/** The time that the run took, without any wait for input. */
export const runMilliseconds = signal(0);

/** While an earlier step is shown, the output up to that step. It takes the place of the run's output. */
export const replayedOutput = signal<readonly Passage[] | null>(null);
