/** What a worker keeps between requests. */

import { Machine } from "../../../web/pkg/ten.js";
import { HEAP_BYTES } from "../limits.ts";
import type { Program } from "../state/program.ts";

class Session {
  memory: WebAssembly.Memory | null = null;
  /** The program that last ran. */
  program: Program = { files: [], input: "" };
  #machine: Machine | null = null;

  /** The world of the last run. Before any run it holds only the prelude. */
  get machine(): Machine {
    this.#machine ??= new Machine(HEAP_BYTES, 0n, true);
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
