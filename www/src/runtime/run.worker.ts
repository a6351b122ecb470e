/** Runs scripts and REPL entries. */

import { nextTask, OutputDecoder, runSlice } from "../../../web/js/slices.ts";
import { hasDroppedRest, Progress } from "../../../web/pkg/ten.js";
import { OUTPUT_TAIL, PREVIEW_MEMORY_BYTES, PREVIEW_MILLISECONDS } from "../model/limits.ts";
import type { Program, SourceFile, SourceSpan } from "../model/program.ts";
import { KeptOutput, type OutputUpdate } from "./kept-output.ts";
import { unitOffsets } from "./offsets.ts";
import { handle, notify } from "./serve.ts";
import { session } from "./session.ts";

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

type Ending =
  | { readonly status: "finished"; readonly result?: string; readonly droppedRest?: boolean }
  | { readonly status: "failed"; readonly failure: Failure }
  | { readonly status: "stopped"; readonly tooLongForPreview: boolean };

export type Outcome = Ending & { readonly milliseconds: number; readonly memoryBytes: number };

declare module "./protocol.ts" {
  interface Requests {
    /** Starts afresh with the program's script, and answers when that has ended. */
    run(request: { program: Program; preview: boolean; held: boolean }): Outcome;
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

const OUTPUT_INTERVAL_MILLISECONDS = 50;
const HEAP_INTERVAL_MILLISECONDS = 1000;

const encoder = new TextEncoder();

/** One script or entry, from its start to its end. */
class Run {
  state: "unfinished" | "ended" | "stopped" = "unfinished";
  /** Was it last left in the middle of its work, and not at its start, its end or an `input()`? */
  isMidway = false;
  isAtInput = false;
  /** The timeline holds a run while it shows a step, but lets it go as far as an `input()`. */
  #pace: "free" | "held" | "toInput" = "free";
  #beforeStop: (() => void) | undefined;
  #answered: ((isAnswered: boolean) => void) | undefined;
  readonly #output = new KeptOutput();
  readonly #decoder = new OutputDecoder();
  #preview: boolean;
  #stopping = false;
  #wake: (() => void) | null = null;
  /** Spent in slices, so without the waits for input. */
  #milliseconds = 0;
  #nextOutputAt = 0;
  #nextHeapAt = HEAP_INTERVAL_MILLISECONDS;

  constructor(preview: boolean, held = false) {
    this.#pace = held ? "held" : "free";
    this.#preview = preview;
  }

  /** `start` compiles the text. */
  async complete(start: () => void): Promise<Outcome> {
    this.#timed(start);
    const ending = await this.#runSlices();
    this.state = ending.status === "stopped" ? "stopped" : "ended";
    this.#answered?.(false);
    session.machine.stop();
    this.#output.add(this.#decoder.decode(session.machine.takeOutput(), true));
    this.#sendOutput();
    return { ...ending, milliseconds: this.#milliseconds, memoryBytes: session.memoryBytes };
  }

  stop(): void {
    if (this.state === "unfinished" && this.#beforeStop) {
      this.#beforeStop();
      this.isMidway = true;
    }
    this.#stopping = true;
    this.#setPace("free");
  }

  /** `beforeStop` is called if the run is stopped before it is released. */
  hold(beforeStop = this.#beforeStop): void {
    this.#beforeStop = beforeStop;
    this.#sendOutput();
    this.#setPace("held");
  }

  release(): void {
    this.#beforeStop = undefined;
    this.#setPace("free");
  }

  /** Lets a held run go on to where it asks for input, and tells whether the user has answered. */
  askForInput(): Promise<boolean> {
    this.#setPace("toInput");
    return new Promise((resolve) => {
      this.#answered = resolve;
    });
  }

  supplyInput(text: string | null): void {
    // Someone who answers a program means it to run.
    this.#preview = false;
    if (text === null) {
      session.machine.endInput();
    } else {
      session.machine.supplyInput(encoder.encode(text));
      this.#output.add([{ stream: "stdin", text }]);
    }
    this.isAtInput = false;
    this.#answered?.(true);
    this.#setPace(this.#pace === "free" ? "free" : "held");
  }

  #setPace(pace: "free" | "held" | "toInput"): void {
    this.#answered?.(false);
    this.#pace = pace;
    this.#wake?.();
  }

  async #runSlices(): Promise<Ending> {
    const { machine } = session;
    while (!this.#stopping) {
      // A script that did not compile has no steps to be held at.
      if (this.#pace === "held" && machine.canReplay) {
        await this.#sleep();
        continue;
      }
      const progress = this.#timed(() => runSlice(machine));
      this.isMidway = progress === Progress.OutOfFuel && this.#pace === "free";
      this.isAtInput = progress === Progress.WantsInput;
      this.#output.add(this.#decoder.decode(machine.takeOutput(), false));
      if (progress === Progress.Finished) return { status: "finished" };
      if (progress === Progress.Failed) return { status: "failed", failure: describeFailure() };
      if (progress === Progress.WantsInput) {
        await this.#waitForInput();
      } else if (this.#preview && this.#isTooLongForPreview()) {
        return { status: "stopped", tooLongForPreview: true };
      } else {
        this.#reportProgress();
        await nextTask();
      }
    }
    return { status: "stopped", tooLongForPreview: false };
  }

  #waitForInput(): Promise<void> {
    this.#sendOutput();
    notify("wantsInput", null);
    return this.#sleep();
  }

  #sleep(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
  }

  #isTooLongForPreview(): boolean {
    return this.#milliseconds > PREVIEW_MILLISECONDS || session.memoryBytes > PREVIEW_MEMORY_BYTES;
  }

  #reportProgress(): void {
    if (this.#milliseconds >= this.#nextOutputAt) this.#sendOutput();
    if (this.#milliseconds >= this.#nextHeapAt) {
      // Ever more rarely, so that looking takes a shrinking share of a long run.
      this.#nextHeapAt = Math.max(
        this.#milliseconds + HEAP_INTERVAL_MILLISECONDS,
        this.#milliseconds * 1.5,
      );
      notify("heapChanged", null);
    }
  }

  #sendOutput(): void {
    const update = this.#output.takeUpdate();
    if (!update) return;
    notify("output", update);
    this.#nextOutputAt = this.#milliseconds + OUTPUT_INTERVAL_MILLISECONDS;
  }

  #timed<Result>(work: () => Result): Result {
    const startedAt = performance.now();
    const result = work();
    this.#milliseconds += performance.now() - startedAt;
    return result;
  }
}

/** The last script, and the last of it and the entries since. */
export const runs = { script: null as Run | null, latest: null as Run | null };

/** Whether the last script's variables have yet to be handed to the REPL. */
let hasScriptVariables = false;

handle("run", ({ program, preview, held }) => {
  const { files, input, inputEnds } = program;
  session.reset(program);
  const { machine } = session;
  const lines = encoder.encode(/[^\r\n]$/.test(input) ? `${input}\n` : input);
  hasScriptVariables = true;
  runs.script = new Run(preview, held);
  runs.latest = runs.script;
  return runs.script.complete(() => {
    machine.startRecording(files[0]?.name ?? "", encoder.encode(files[0]?.text), lines);
    if (inputEnds) machine.endInput();
  });
});

handle("evaluate", async ({ entry, files }) => {
  const { machine } = session;
  if (session.program.files.length === 0) session.program = { files, input: "" };
  if (hasScriptVariables) machine.keepVariables();
  hasScriptVariables = false;
  runs.latest = new Run(false);
  const outcome = await runs.latest.complete(() => machine.startEntry(entry));
  if (outcome.status !== "finished") return outcome;
  return {
    ...outcome,
    result: machine.result(OUTPUT_TAIL.characters),
    droppedRest: hasDroppedRest(entry),
  };
});

handle("stop", () => runs.latest?.stop());
handle("supplyInput", (text) => runs.latest?.supplyInput(text));

function describeFailure(): Failure {
  const [{ message, hint, location }, text] = session.machine.report();
  const failure = {
    message: shorten(message),
    hint,
    isBeforeStart: runs.latest === runs.script && !session.machine.canReplay,
    report: shorten(new TextDecoder().decode(text)),
  };
  const file = session.program.files.find(({ name }) => name === location?.file);
  if (!location || !file) return failure;
  const toUnits = unitOffsets(file.text);
  return {
    ...failure,
    span: { file: file.name, from: toUnits(location.span.start), to: toUnits(location.span.end) },
  };
}

/** `panic` takes a message of any length. */
function shorten(text: string): string {
  const half = OUTPUT_TAIL.characters / 2;
  return text.length <= 2 * half ? text : `${text.slice(0, half)} [cut] ${text.slice(-half)}`;
}
