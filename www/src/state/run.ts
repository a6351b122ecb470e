/** The latest run, as the page knows it. */

import { signal } from "@preact/signals";
import type { OutputChunk } from "../worker/protocol.ts";
import type { Program } from "./program.ts";

export type RunStatus =
  "idle" | "running" | "waiting" | "paused" | "finished" | "failed" | "stopped";

/** `waiting` is for input; `paused` is at a step or a breakpoint. */
export const runStatus = signal<RunStatus>("idle");

/** The program as it was when it ran. Spans from the runtime refer to this text. */
export const ranProgram = signal<Program | null>(null);

/** While an earlier step is shown, the output up to that step. It takes the place of the run's output. */
export const replayedOutput = signal<readonly OutputChunk[] | null>(null);
