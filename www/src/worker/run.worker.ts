/** Runs scripts and REPL entries. */

import type { Program, SourceFile, SourceSpan } from "../state/program.ts";
import type { OutputUpdate } from "./kept-output.ts";

export interface Failure {
  readonly message: string;
  readonly hint?: string;
  /** All that the `ten` command would print. */
  readonly report: string;
  /** Absent unless the fault is in one of the program's files. */
  readonly span?: SourceSpan;
}

type Ending =
  | { readonly status: "finished"; readonly result?: string }
  | { readonly status: "failed"; readonly failure: Failure }
  | { readonly status: "stopped"; readonly tooLongForPreview: boolean };

export type Outcome = Ending & { readonly milliseconds: number; readonly memoryBytes: number };

declare module "./protocol.ts" {
  interface Requests {
    /** Starts afresh with the program's script, and answers when that has ended. */
    run(request: { program: Program; preview: boolean }): Outcome;
    evaluate(request: { entry: string; files: readonly SourceFile[] }): Outcome;
    stop(nothing: null): void;
    /** Text for `input()`, or null for the end of input. */
    supplyInput(text: string | null): void;
  }
  interface Notices {
    output: OutputUpdate;
    wantsInput: null;
    /** Sent now and then during a long run. */
    heapChanged: null;
  }
}
