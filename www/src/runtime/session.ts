/** What a worker keeps between requests. */

import { filesByPath } from "../../../web/js/files.ts";
import { initSync, Jit, Machine, type Reach } from "../../../web/pkg/ten.js";
import { CHECKPOINTS, HEAP_BYTES } from "../model/limits.ts";
import type { Program } from "../model/program.ts";
import { ReplayInstance } from "./replay/instance.ts";
import type { Replayer, Role } from "./replay/replayer.ts";

class Session {
  /** The program that last ran. */
  program: Program = { files: [], input: "" };
  /** Its files, as a machine loads modules from them. */
  readonly files = filesByPath((path) => this.textOf(path));
  #module: WebAssembly.Module | undefined;
  #memory: WebAssembly.Memory | undefined;
  #recorder: Machine | undefined;
  #replayInstance: ReplayInstance | undefined;
  #replayer: Replayer | undefined;
  /** How far the run had got, if it was stopped at a step. */
  #endedAt: Reach | undefined;

  instantiate(module: WebAssembly.Module): void {
    this.#module = module;
    this.#memory = initSync({ module }).memory;
  }

  textOf(path: string): string | undefined {
    return this.program.files.find(({ name }) => name === path)?.text;
  }

  /** The machine whose heap is shown: the replay's at a step, and otherwise the run's own. */
  get machine(): Machine {
    return this.playing("shown") ?? this.own;
  }

  /** The world of the last run, which the REPL goes on in. Before any run it holds only the prelude. */
  get own(): Machine {
    return this.playing("ended") ?? this.#original;
  }

  get canReplay(): boolean {
    return this.#original.canReplay;
  }

  /** Undefined unless a script has been recorded. */
  get replayer(): Replayer | undefined {
    const [script] = this.program.files;
    if (this.#replayer || !script || !this.#module || !this.canReplay) return this.#replayer;
    this.#replayInstance ??= new ReplayInstance(this.#module);
    this.#replayer = this.#replayInstance.replay((kind) => {
      const machine = this.#newMachine(kind);
      machine.followRecording(script.name, new TextEncoder().encode(script.text), this.#original);
      return machine;
    }, CHECKPOINTS);
    return this.#replayer;
  }

  /** The replay's machine in this role, if it has taken that up. */
  playing(role: Role): Machine | undefined {
    return this.#replayer?.has(role) ? this.#replayer.as(role) : undefined;
  }

  /** How far the run has got. */
  get reach(): Reach {
    return this.#endedAt ?? this.#original.reach();
  }

  get runBytes(): number {
    return this.#memory?.buffer.byteLength ?? 0;
  }

  /** All that only a new worker would give back. */
  get memoryBytes(): number {
    return this.runBytes + (this.#replayInstance?.memory.buffer.byteLength ?? 0);
  }

  /** Shows the run's own heap again. */
  leaveReplay(): void {
    this.#replayer?.forget("shown");
  }

  /** Makes the step that is shown the end of the run. Tells whether there is such a step. */
  endAtShownStep(): boolean {
    const hasEnded = this.#replayer?.endAtShownStep() ?? false;
    if (hasEnded) this.#endedAt = this.own.reach();
    return hasEnded;
  }

  /** Frees the last run's world, to make way for `program`. */
  reset(program: Program): void {
    this.#recorder?.free();
    [this.#recorder, this.#replayer, this.#endedAt] = [undefined, undefined, undefined];
    this.program = program;
  }

  /** The machine that runs the script, and keeps its tape. */
  get #original(): Machine {
    if (!this.#recorder) {
      this.#recorder = this.#newMachine(Machine);
      this.#recorder.useJit(Jit.Hot);
      this.#recorder.watch();
    }
    return this.#recorder;
  }

  #newMachine(kind: typeof Machine): Machine {
    return new kind(this.files, HEAP_BYTES, 0n, true);
  }
}

export const session = new Session();
