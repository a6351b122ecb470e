/** What a worker keeps between requests. */

import { filesByPath } from "../../../web/js/files.ts";
import { Machine } from "../../../web/pkg/ten.js";
import { HEAP_BYTES } from "../model/limits.ts";
import type { Program } from "../model/program.ts";

class Session {
  memory: WebAssembly.Memory | null = null;
  /** The program that last ran. */
  program: Program = { files: [], input: "" };
  /** Its files, as a machine loads modules from them. */
  readonly files = filesByPath(
    (path) => this.program.files.find(({ name }) => name === path)?.text,
  );
  #machine: Machine | null = null;

  /** The world of the last run. Before any run it holds only the prelude. */
  get machine(): Machine {
    if (!this.#machine) {
      this.#machine = new Machine(this.files, HEAP_BYTES, 0n, true);
      this.#machine.watch();
    }
    return this.#machine;
  }

  get memoryBytes(): number {
    return this.memory?.buffer.byteLength ?? 0;
  }

  /** Frees the last run's world, to make way for `program`. */
  reset(program: Program): void {
    this.#machine?.free();
    this.#machine = null;
    this.program = program;
  }
}

export const session = new Session();
