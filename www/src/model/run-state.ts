/**
 * The state machine of a run and its timeline. `actions.ts` sends the events; `run.ts` holds the state.
 *
 *     idle     no program has run            started ─▶ running, or seeking if it is held
 *     running  the run goes on by itself     asked ─▶ waiting, ended ─▶ ended
 *     waiting  for a line of input           answered ─▶ running, or seeking if a step is shown
 *     seeking  on the way to a step          arrived ─▶ paused, or as for `left` at the last step
 *     paused   at a step                     asked ─▶ waiting, left ─▶ running or ended
 *     ended    the run's last state shows    entered ─▶ running
 *
 * From any phase, `setOut` leads to seeking and `opened` to idle.
 *
 * Invariant: `paused` has a `step`. Whether the run behind that step is over is told by `ending`.
 */

import type { Moment, Overview } from "../../../web/pkg/ten.js";
import { inputLines, type Program } from "./program.ts";
import type { Ending, Failure, Outcome, OutputUpdate, TypedInput } from "./run-protocol.ts";
import type { Passage } from "./transcript.ts";

export type Phase = "idle" | "running" | "waiting" | "paused" | "seeking" | "ended";

/** How far a long journey, or a long count of the steps, has come. */
export interface Headway {
  readonly step: number;
  readonly isCount: boolean;
}

export interface RunState {
  readonly phase: Phase;
  /** The program as it was when it ran, with the input typed since. */
  readonly program: Program | null;
  /** Whether the page started the run by itself, to fill the heap views. */
  readonly isPreview: boolean;
  /** How the last script or REPL entry ended, or null while it has not. */
  readonly ending: Ending["status"] | null;
  readonly failure: Failure | null;
  /** The time that the run took, without any wait for input. */
  readonly milliseconds: number;
  /** The step that is shown or sought, or null for the run's own state. */
  readonly step: number | null;
  /** The last arrival. At the end of the run it still tells of the last step. */
  readonly moment: Moment | null;
  /** While the replay is shown, its output so far. */
  readonly replayOutput: OutputUpdate | null;
  /** The REPL entries that have been made at this step, and what came of them. */
  readonly entries: readonly Passage[];
  readonly overview: Overview | null;
  /** Does the overview cover all that has run? */
  readonly isSurveyed: boolean;
  readonly progress: Headway | null;
  readonly isPlaying: boolean;
  /** Goes up whenever the heap that is shown has changed. */
  readonly heapVersion: number;
}

export type RunEvent =
  /** Another program is in the editor. Its first run is to be shown at `step`. */
  | { kind: "opened"; step: number | null }
  | { kind: "started"; program: Program; isPreview: boolean; isHeld: boolean }
  /** A REPL entry has started. */
  | { kind: "entered" }
  | { kind: "asked" }
  | { kind: "answered"; typed: TypedInput }
  | { kind: "ended"; outcome: Outcome }
  /** The worker has been asked to stop, and is slow to answer. */
  | { kind: "stopping" }
  /** The worker has gone, and the heap with it. */
  | { kind: "lost"; ending: "failed" | "stopped" }
  /** The step to be shown has been chosen. */
  | { kind: "aimed"; step: number | null }
  | { kind: "setOut" }
  | { kind: "progressed"; progress: Headway; output?: OutputUpdate }
  | { kind: "arrived"; moment: Moment; isEnd: boolean; output: OutputUpdate | undefined }
  /** A REPL entry at the step that is shown has started, or with `moment` has ended. */
  | { kind: "enteredAtStep"; passages: readonly Passage[]; moment?: Moment }
  /** A move has ended where it began. */
  | { kind: "stayed" }
  /** The run's own state is shown again. */
  | { kind: "left" }
  | { kind: "surveyed"; overview: Overview }
  | { kind: "played"; isPlaying: boolean }
  | { kind: "heapChanged" };

const NO_REPLAY = { step: null, moment: null, replayOutput: null, entries: [], progress: null };

export const IDLE: RunState = {
  ...NO_REPLAY,
  phase: "idle",
  program: null,
  isPreview: false,
  ending: null,
  failure: null,
  milliseconds: 0,
  overview: null,
  isSurveyed: false,
  isPlaying: false,
  heapVersion: 0,
};

export function transition(before: RunState, event: RunEvent): RunState {
  const state = { ...before, ...changesOf(before, event) };
  if (state.phase === "running" && !state.overview?.isComplete) state.isSurveyed = false;
  if (["idle", "running", "ended"].includes(state.phase)) state.isPlaying = false;
  return state;
}

function changesOf(state: RunState, event: RunEvent): Partial<RunState> {
  const { phase, step, program, ending, isPlaying, heapVersion } = state;
  const newHeap = { heapVersion: heapVersion + 1 };
  const ownPhase = ending ? "ended" : "running";
  switch (event.kind) {
    case "opened":
      return { ...IDLE, heapVersion, step: event.step };
    case "started": {
      const { program, isPreview, isHeld } = event;
      const kept = { heapVersion, isPlaying, step: isPreview ? step : null };
      return { ...IDLE, ...kept, program, isPreview, phase: isHeld ? "seeking" : "running" };
    }
    case "entered":
      return { ...NO_REPLAY, phase: "running", ending: null, isPreview: false };
    case "asked":
      return ending || phase === "idle" || phase === "seeking"
        ? {}
        : { ...newHeap, phase: "waiting" };
    case "answered":
      return {
        phase: step === null ? "running" : "seeking",
        program: program && {
          ...program,
          input: inputLines(program) + event.typed.text,
          inputEnds: event.typed.isLast,
        },
        isPreview: false,
        isSurveyed: Boolean(state.overview?.isComplete),
      };
    case "ended": {
      if (phase === "idle") return {};
      const { outcome } = event;
      const isCutShort = outcome.status === "stopped" && outcome.outputAtStep !== undefined;
      return {
        ...newHeap,
        ...(isCutShort && { ...NO_REPLAY, overview: null, isSurveyed: false }),
        ...(outcome.status === "failed" && { failure: outcome.failure }),
        phase: phase === "seeking" ? phase : "ended",
        ending: outcome.status,
        milliseconds: outcome.milliseconds,
      };
    }
    case "stopping":
      return phase === "idle"
        ? {}
        : {
            ending: "stopped",
            phase: phase === "running" || phase === "waiting" ? "ended" : phase,
          };
    case "lost":
      if (phase === "idle") return {};
      return {
        ...NO_REPLAY,
        ...newHeap,
        phase: "ended",
        ending: ending ?? event.ending,
        overview: null,
      };
    case "aimed":
      return { ...(step === null && NO_REPLAY), step: event.step };
    case "setOut":
      return { phase: "seeking" };
    case "progressed":
      return { progress: event.progress, replayOutput: event.output ?? state.replayOutput };
    case "arrived": {
      const { moment, isEnd, output = null } = event;
      // A run that goes on from its last step says so itself when it has ended.
      if (isEnd) return { ...NO_REPLAY, ...(ending && newHeap), moment, phase: ownPhase };
      const canGoOn = moment.state === "paused" || (moment.state === "wantsInput" && !ending);
      const shown = {
        step: moment.step,
        moment,
        replayOutput: output,
        entries: [],
        progress: null,
      };
      return { ...shown, ...newHeap, phase: "paused", isPlaying: isPlaying && canGoOn };
    }
    case "enteredAtStep": {
      const { passages, moment } = event;
      return { entries: [...state.entries, ...passages], ...(moment && { ...newHeap, moment }) };
    }
    case "stayed":
      return { phase: step === null ? ownPhase : "paused", progress: null };
    case "left":
      return { ...NO_REPLAY, ...newHeap, phase: ownPhase };
    case "surveyed":
      return { overview: event.overview, isSurveyed: true };
    case "played":
      return { isPlaying: event.isPlaying };
    case "heapChanged":
      return newHeap;
  }
}
