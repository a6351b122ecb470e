/** The Ten language, for Node and web pages. */

import initialize, { Jit, Machine, Progress } from "../pkg/ten.js";
import { readDrawings } from "./drawings.ts";
import { toBytes, toFiles } from "./files.ts";
import { nextTask, OutputDecoder, runSlice } from "./slices.ts";
import type {
  Contents,
  EvaluateOptions,
  EvaluateResult,
  Options,
  RunOptions,
  RunResult,
  TenError,
} from "./types.ts";

export type {
  Contents,
  Drawing,
  EvaluateOptions,
  EvaluateResult,
  FileSystem,
  Options,
  RunOptions,
  RunResult,
  Stream,
  TenError,
} from "./types.ts";

const DEFAULT_HEAP_LIMIT = 2 ** 30;
const JIT_MODES = new Map(Object.entries({ never: Jit.Never, hot: Jit.Hot, always: Jit.Always }));
const VALUE_BYTES = 2 ** 20;

let loading: Promise<unknown> | undefined;

/** One Ten world, with its own heap, globals and modules. It runs one text at a time. */
export class Ten {
  #machine: Machine | null;
  readonly #options: Options;
  readonly #decoder = new OutputDecoder();
  /** How many drawings `draw` has been brought up to date with. */
  #drawingCount = 0;
  /** Stops the run in progress, if there is one. */
  #running: AbortController | null = null;
  /** Input that a stopped run had asked for. It goes to the next run that wants some. */
  #nextInput: Promise<Contents | null> | null = null;

  private constructor(options: Options) {
    const { heapLimit = DEFAULT_HEAP_LIMIT, seed = 0, input = "", files = {}, args = [] } = options;
    if (!(heapLimit > 0)) throw new RangeError("heapLimit must be a positive number of bytes");
    if (!Number.isSafeInteger(seed)) throw new RangeError("seed must be a whole number");
    if (!Array.isArray(args) || args.some((argument) => typeof argument !== "string"))
      throw new TypeError("args must be an array of strings");
    const jit = JIT_MODES.get(options.jit ?? "hot");
    if (jit === undefined) throw new RangeError('jit must be "never", "hot" or "always"');
    const wholeInput = typeof input === "function" ? null : toBytes(input, "input");
    this.#options = options;
    this.#machine = new Machine(
      toFiles(files),
      Math.min(heapLimit, 2 ** 32 - 1),
      BigInt(seed),
      false,
      args,
    );
    this.#machine.useJit(jit);
    if (wholeInput) {
      this.#machine.supplyInput(wholeInput);
      this.#machine.endInput();
    }
  }

  /** Makes a world, after loading the Wasm module if this is the first. */
  static async create(options: Options = {}): Promise<Ten> {
    loading ??= load(options.wasm).catch((error) => {
      loading = undefined;
      throw error;
    });
    await loading;
    return new Ten(options);
  }

  /** Runs a script. A failure of the program is a result; only misuse, or an error from a callback, rejects. */
  async run(
    source: Contents,
    { name = "main.ten", global = false, signal }: RunOptions = {},
  ): Promise<RunResult> {
    const machine = this.#idleMachine();
    machine.startScript(String(name), toBytes(source, "source"), global);
    return this.#drive(machine, signal, () => ({ status: "finished" }));
  }

  /** Evaluates one expression in global scope, as a REPL does. */
  async evaluate(entry: string, { signal }: EvaluateOptions = {}): Promise<EvaluateResult> {
    const machine = this.#idleMachine();
    if (typeof entry !== "string") throw new TypeError("entry must be a string");
    machine.startEntry(entry);
    return this.#drive(machine, signal, () => ({
      status: "finished",
      value: machine.result(VALUE_BYTES),
    }));
  }

  /** All that has been drawn in this world, as the text of an SVG file. Undefined if nothing has. */
  picture(): string | undefined {
    if (!this.#machine) throw new Error("This Ten has been disposed of");
    return this.#machine.pictureAsSvg();
  }

  /** Stops any run and frees the heap. */
  dispose(): void {
    // A run in progress frees it as it ends.
    if (this.#running) this.#running.abort();
    else this.#machine?.free();
    this.#machine = null;
  }

  #idleMachine(): Machine {
    if (!this.#machine) throw new Error("This Ten has been disposed of");
    if (this.#running) throw new Error("This Ten is still running. Wait for that run, or stop it");
    return this.#machine;
  }

  async #drive<Finished extends RunResult>(
    machine: Machine,
    signal: AbortSignal | undefined,
    finished: () => Finished,
  ): Promise<Finished | Exclude<RunResult, { status: "finished" }>> {
    const running = new AbortController();
    const [stopping, stop] = [running.signal, (): void => running.abort()];
    this.#running = running;
    signal?.addEventListener("abort", stop);
    if (signal?.aborted) stop();
    try {
      while (!stopping.aborted) {
        const progress = runSlice(machine, this.#options.draw !== undefined);
        this.#deliverOutput(
          machine,
          progress === Progress.Finished || progress === Progress.Failed,
        );
        if (this.#options.draw) await this.#deliverDrawings(machine, stopping);
        if (progress === Progress.Finished) {
          const { exitCode } = machine;
          return exitCode === undefined ? finished() : { ...finished(), exitCode };
        }
        if (progress === Progress.Failed) return { status: "failed", error: errorOf(machine) };
        if (progress === Progress.WantsInput) await this.#fetchInput(machine, stopping);
        await nextTask();
      }
      return { status: "stopped" };
    } finally {
      signal?.removeEventListener("abort", stop);
      this.#running = null;
      if (this.#machine) machine.stop();
      else machine.free();
    }
  }

  #deliverOutput(machine: Machine, last: boolean): void {
    const pieces = machine.takeOutput();
    for (const [stream, bytes] of pieces) this.#options.write?.(bytes, stream);
    if (!this.#options.output) return;
    for (const { text, stream } of this.#decoder.decode(pieces, last))
      this.#options.output(text, stream);
  }

  async #deliverDrawings(machine: Machine, stopping: AbortSignal): Promise<void> {
    if (machine.drawingCount === this.#drawingCount) return;
    const drawings = [...readDrawings(machine.takeDrawings(this.#drawingCount))];
    this.#drawingCount = machine.drawingCount;
    const taken = Promise.resolve(this.#options.draw?.(drawings));
    await untilSettled(taken, stopping);
    if (!stopping.aborted) await taken;
  }

  async #fetchInput(machine: Machine, stopping: AbortSignal): Promise<void> {
    const { input } = this.#options;
    const asked = this.#nextInput ?? Promise.resolve(typeof input === "function" ? input() : null);
    this.#nextInput = asked;
    await untilSettled(asked, stopping);
    if (stopping.aborted) return;
    this.#nextInput = null;
    const piece = await asked;
    if (piece === null) machine.endInput();
    else machine.supplyInput(toBytes(piece, "Each piece of input"));
  }
}

async function load(wasm: Options["wasm"]): Promise<void> {
  const source = wasm ?? new URL("../pkg/ten_bg.wasm", import.meta.url);
  // Node cannot fetch a file. A plain import of its file system would trouble bundlers.
  const nodeFiles = globalThis.process?.getBuiltinModule?.("node:fs/promises");
  const isFile = source instanceof URL && source.protocol === "file:";
  await initialize({
    module_or_path: nodeFiles && isFile ? await nodeFiles.readFile(source) : source,
  });
}

function untilSettled(promise: Promise<unknown>, stopping: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => resolve(stopping.removeEventListener("abort", done));
    stopping.addEventListener("abort", done);
    promise.then(done, done);
    if (stopping.aborted) done();
  });
}

function errorOf(machine: Machine): TenError {
  const [{ message, location }, text] = machine.report();
  const report = new TextDecoder().decode(text);
  if (!location) return { message, report };
  return {
    message,
    report,
    location: { file: location.file, line: location.line, column: location.column },
  };
}
