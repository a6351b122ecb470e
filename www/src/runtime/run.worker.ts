/** Runs scripts and REPL entries. */

import { nextTask, OutputDecoder, runSlice } from "../../../web/js/slices.ts";
import { hasDroppedRest, type Machine, Progress } from "../../../web/pkg/ten.js";
import { OUTPUT_TAIL, PREVIEW_MEMORY_BYTES, PREVIEW_MILLISECONDS } from "../model/limits.ts";
import { inputLines } from "../model/program.ts";
import type { Ending, Failure, Outcome, OutputUpdate, TypedInput } from "../model/run-protocol.ts";
import { asShown } from "../model/terminal/terminal.ts";
import { KeptOutput } from "./kept-output.ts";
import { unitOffsets } from "./offsets.ts";
import { offerDrawings, startPicture } from "./picture.worker.ts";
import { handle, notify } from "./serve.ts";
import { session } from "./session.ts";

const OUTPUT_INTERVAL_MILLISECONDS = 50;
const HEAP_INTERVAL_MILLISECONDS = 1000;

const encoder = new TextEncoder();

/** One script or entry, from its start to its end. */
class Run {
  state: "unfinished" | "ended" | "stopped" = "unfinished";
  /** Did its last slice run out of time? The steps are then counted only as far as it has come. */
  isMidway = false;
  isAtInput = false;
  /** The timeline holds a run while it shows a step, but lets it go as far as an `input()`. */
  #pace: "free" | "held" | "toInput" = "free";
  #endAtStep: (() => OutputUpdate | undefined) | undefined;
  #outputAtStep: OutputUpdate | undefined;
  #output = new KeptOutput();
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

  /** Runs to the end. `start` compiles the text, which counts towards the time taken. */
  async complete(start: () => void): Promise<Outcome> {
    this.#timed(start);
    const ending = await this.#runSlices();
    this.state = ending.status === "stopped" ? "stopped" : "ended";
    session.own.stop();
    this.#output.add(this.#decoder.decode(session.own.takeOutput(), true));
    this.#output.end();
    this.#sendOutput();
    return { ...ending, milliseconds: this.#milliseconds, memoryBytes: session.memoryBytes };
  }

  stop(): void {
    if (this.state === "unfinished" && this.#endAtStep && !this.#stopping) {
      this.#outputAtStep = this.#endAtStep();
      this.isMidway = true;
    }
    this.#stopping = true;
    this.#setPace("free");
  }

  /** If the run is stopped while held, `endAtStep` makes the step shown its end, and gives the output. */
  hold(endAtStep = this.#endAtStep): void {
    this.#endAtStep = endAtStep;
    this.#sendOutput();
    this.#setPace("held");
  }

  release(): void {
    this.#endAtStep = undefined;
    this.#setPace("free");
  }

  /** Lets a held run go on to where it asks for input. */
  runToInput(): void {
    this.#setPace("toInput");
  }

  clearOutput(): void {
    this.#output = new KeptOutput();
  }

  supplyInput({ text, isLast }: TypedInput): void {
    // The user has taken over, so the limits of a preview no longer apply.
    this.#preview = false;
    if (text !== "") session.own.supplyInput(encoder.encode(text));
    if (isLast) session.own.endInput();
    this.#output.add([{ stream: "stdin", text }]);
    this.isAtInput = false;
    this.#setPace(this.#pace === "free" ? "free" : "held");
  }

  #setPace(pace: "free" | "held" | "toInput"): void {
    this.#pace = pace;
    this.#wake?.();
  }

  async #runSlices(): Promise<Ending> {
    while (!this.#stopping) {
      // A script that did not compile has no steps to be held at.
      if (this.#pace === "held" && session.canReplay) {
        await this.#sleep();
        continue;
      }
      const machine = session.own;
      const progress = this.#timed(() => runSlice(machine, true));
      this.isMidway = progress === Progress.OutOfFuel && this.#pace === "free";
      this.isAtInput = progress === Progress.WantsInput;
      this.#output.add(this.#decoder.decode(machine.takeOutput(), false));
      offerDrawings(machine, () => this.isAtInput || this.#wake?.());
      if (progress === Progress.Finished) return { status: "finished", exitCode: machine.exitCode };
      if (progress === Progress.Failed)
        return { status: "failed", failure: describeFailure(machine) };
      if (progress === Progress.WantsInput) {
        await this.#waitForInput();
      } else if (this.#preview && this.#isTooLongForPreview()) {
        return { status: "stopped", tooLongForPreview: true };
      } else {
        this.#reportProgress();
        await (machine.isPictureDue ? this.#waitForPicture() : nextTask());
      }
    }
    return { status: "stopped", outputAtStep: this.#outputAtStep };
  }

  #waitForInput(): Promise<void> {
    this.#sendOutput();
    notify("wantsInput", null);
    return this.#sleep();
  }

  /**
   * The wait counts towards the next output, which would otherwise lag far behind the frames, and
   * towards the first look at the heap, until which the views show the last run's.
   */
  async #waitForPicture(): Promise<void> {
    const startedAt = performance.now();
    await this.#sleep();
    const waited = performance.now() - startedAt;
    this.#nextOutputAt -= waited;
    if (this.#nextHeapAt <= HEAP_INTERVAL_MILLISECONDS) this.#nextHeapAt -= waited;
  }

  #sleep(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
  }

  #isTooLongForPreview(): boolean {
    return this.#milliseconds > PREVIEW_MILLISECONDS || session.runBytes > PREVIEW_MEMORY_BYTES;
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
    // The page draws the tail afresh each time, so one in many colours is sent less often.
    this.#nextOutputAt =
      this.#milliseconds + OUTPUT_INTERVAL_MILLISECONDS + update.tail.length / 10;
  }

  #timed<Result>(work: () => Result): Result {
    const startedAt = performance.now();
    const result = work();
    this.#milliseconds += performance.now() - startedAt;
    return result;
  }
}

/** `latest` is the last script too, until a REPL entry follows it. */
export const runs = { script: null as Run | null, latest: null as Run | null };

/** Whether the last script's variables have yet to be handed to the REPL. */
let hasScriptVariables = false;

handle("run", ({ program, isPreview, isHeld }) => {
  const { files, inputEnds } = program;
  session.reset(program);
  startPicture();
  const machine = session.own;
  const lines = encoder.encode(inputLines(program));
  hasScriptVariables = true;
  runs.script = new Run(isPreview, isHeld);
  runs.latest = runs.script;
  return runs.script.complete(() => {
    machine.startRecording(files[0]?.name ?? "", encoder.encode(files[0]?.text), lines);
    if (inputEnds) machine.endInput();
  });
});

handle("evaluate", async ({ entry, files }) => {
  const machine = session.own;
  if (session.program.files.length === 0) session.program = { files, input: "" };
  if (hasScriptVariables) machine.keepVariables();
  hasScriptVariables = false;
  runs.latest = new Run(false);
  const outcome = await runs.latest.complete(() => machine.startEntry(entry));
  if (outcome.status !== "finished") return outcome;
  return {
    ...outcome,
    result: resultOf(session.own),
    droppedRest: hasDroppedRest(entry),
  };
});

handle("stop", () => runs.latest?.stop());
handle("supplyInput", (typed) => runs.latest?.supplyInput(typed));
handle("clearOutput", () => runs.latest?.clearOutput());

export function resultOf(machine: Machine): string | undefined {
  const result = machine.result(OUTPUT_TAIL.characters);
  return result && asShown(result);
}

export function describeFailure(machine: Machine): Failure {
  const [{ message, hint, explanation, location }, text] = machine.report();
  const report = new TextDecoder().decode(text);
  const isBeforeStart = runs.latest === runs.script && !session.canReplay;
  // A compile error is in plain words already.
  const isExplained = explanation !== undefined && !isBeforeStart;
  const explained = `${explanation}\n${report.replace(`Hint: ${hint}\n`, "")}`;
  const failure = {
    message: shorten(message),
    hint,
    isBeforeStart,
    report: asShown(shorten(isExplained ? explained : report)),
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
