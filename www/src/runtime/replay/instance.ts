/** The second Wasm instance, which holds the replay of one run at a time. */

import type * as Bindings from "../../../../web/pkg/ten.js";
// The bindings serve one instance, so this takes a second copy of them.
import {
  initSync,
  Machine,
  memoryInUse,
  prepareForCopies,
} from "../../../../web/pkg/ten.js?replay";
import type { Allowance } from "./checkpoints.ts";
import { Camera, type Image } from "./image.ts";
import { Replayer } from "./replayer.ts";

export class ReplayInstance {
  readonly memory: WebAssembly.Memory;
  readonly #camera: Camera;
  readonly #empty: Image;
  #machine: Bindings.Machine | undefined;

  constructor(module: WebAssembly.Module) {
    const { memory, __wbindgen_externrefs: handles }: Bindings.InitOutput = initSync({ module });
    prepareForCopies();
    this.memory = memory;
    this.#camera = new Camera({ memory, handles, memoryInUse });
    this.#empty = this.#camera.take();
  }

  /**
   * `follow` makes a machine of the given class that follows a recording. The last replayer that
   * this gave must not be used again.
   */
  replay(
    follow: (kind: typeof Bindings.Machine) => Bindings.Machine,
    allowance: Allowance,
  ): Replayer {
    this.#machine?.free();
    this.#camera.restore(this.#empty);
    this.#machine = follow(Machine);
    return new Replayer(this.#camera, this.#machine, allowance);
  }
}
