/** What the page asks of the worker that runs its program, and what it hears back. */

import type {
  EventKind,
  LogStream,
  Moment,
  Move,
  Overview,
  Subject,
} from "../../../web/pkg/ten.js";
import type { Breakpoint, Program, SourceFile, SourceSpan } from "./program.ts";

export interface OutputChunk {
  readonly stream: LogStream;
  readonly text: string;
  /** The CSS for the colours and type style that the program chose. */
  readonly style?: string;
}

export interface OutputUpdate {
  /** Follows what earlier updates gave. */
  readonly head: readonly OutputChunk[];
  /** How many characters lie between the head and the tail. */
  readonly cut: number;
  /** Replaces the last update's tail. It ends with the lines that the program can still change. */
  readonly tail: readonly OutputChunk[];
}

export interface Failure {
  readonly message: string;
  readonly hint?: string;
  /** All that the `ten` command would print. */
  readonly report: string;
  /** Absent unless the fault is in one of the program's files. */
  readonly span?: SourceSpan;
  /** Is it a script's failure to compile, so that nothing ran? */
  readonly isBeforeStart: boolean;
}

export type Ending =
  | {
      readonly status: "finished";
      readonly result?: string;
      readonly droppedRest?: boolean;
      readonly exitCode?: number;
    }
  | { readonly status: "failed"; readonly failure: Failure }
  | {
      readonly status: "stopped";
      readonly tooLongForPreview?: boolean;
      /** A script that is stopped while a step is shown ends at that step, with this output. */
      readonly outputAtStep?: OutputUpdate;
    };

export type Outcome = Ending & { readonly milliseconds: number; readonly memoryBytes: number };

/** Whole lines for `input()`. After the last, it gives `nil`. */
export interface TypedInput {
  readonly text: string;
  readonly isLast: boolean;
}

/** A trip through the replay of the last script. */
export type Journey = PlainMove | Inquiry;

/** Goes back to the step that wrote or made something which is there at the step `from`. */
export interface Inquiry {
  readonly from: number;
  readonly move: "ToLastChange" | "ToMaking";
  readonly subject: Subject;
}

interface PlainMove {
  /** The step to set out from; 0 is before the first. */
  readonly from: number;
  readonly move: keyof typeof Move;
  /** For a move to an event. Without it, any kind will do. */
  readonly event?: EventKind;
  readonly breakpoints?: readonly Breakpoint[];
}

/** What one slice of a journey came to. */
export interface Leg {
  readonly step: number;
  /** Where the journey has ended, if it has. */
  readonly moment?: Moment;
  /** Is that the end of the run? The run's own heap is then shown again. */
  readonly isEnd: boolean;
  /** All of the replay's output, if it was asked for and has changed since it was last sent. */
  readonly output?: OutputUpdate;
}

/** How a REPL entry at a step has ended. `moment` is that step, with what the entry has changed. */
export interface StepAnswer {
  readonly moment: Moment;
  readonly ending: Ending;
  readonly output: OutputUpdate;
}

/** Each request is written as a function from its one argument to its answer. */
export interface RunRequests {
  /** Starts afresh with the program's script, and answers when that has ended. */
  run(request: { program: Program; isPreview: boolean; isHeld: boolean }): Outcome;
  evaluate(request: { entry: string; files: readonly SourceFile[] }): Outcome;
  stop(nothing: null): void;
  supplyInput(typed: TypedInput): void;
  /** Forgets the output so far. */
  clearOutput(nothing: null): void;

  /**
   * Takes a slice of a new journey, or else of the last one, and holds the run meanwhile. An arrival
   * always brings its output. Answers null if there is nothing to replay.
   */
  travel(request: { journey?: Journey; withOutput: boolean }): Leg | null;
  /**
   * Takes a slice of a new entry, in the call at `depth` or the innermost, or else of the last entry.
   * Answers null if no step is shown.
   */
  ask(request: {
    start: { entry: string; depth: number | undefined } | undefined;
    stop: boolean;
  }): { answer?: StepAnswer } | null;
  /** Makes the journey end at the next step. */
  halt(nothing: null): void;
  /** Lets a held script catch up with a replay that wants input, so that it asks for it. */
  runToInput(nothing: null): void;
  /** Shows the run's own heap, and lets the run go on. */
  leaveReplay(nothing: null): void;
  /** Counts the script's steps for a slice. A script that is running must be held for that. */
  survey(request: { hold: boolean }): { overview: Overview; isDone: boolean } | null;
}

/** What the worker says unasked, each with its payload. */
export interface RunNotices {
  output: OutputUpdate;
  wantsInput: null;
  heapChanged: null;
  /** The Wasm instance has trapped or could not start. The next request gets a new worker. */
  lost: string;
}

/** The worker, as `actions.ts` needs it. The page gives it a real one, and tests one of their own. */
export interface Runner {
  request<Name extends keyof RunRequests>(
    name: Name,
    argument: Parameters<RunRequests[Name]>[0],
  ): Promise<ReturnType<RunRequests[Name]>>;
  on<Name extends keyof RunNotices>(name: Name, listen: (payload: RunNotices[Name]) => void): void;
  /** Ends the worker, whatever it is doing, and frees its memory. */
  discard(): void;
}

/** Rejects the requests that a worker had not answered when it went. */
export class WorkerGone extends Error {}
