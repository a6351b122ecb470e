/**
 * Copies of a Wasm instance's whole state. They know nothing of what the memory holds, so they stay
 * right whatever kinds of object the runtime gains. `web/src/memory.rs` is the instance's half.
 */

export const BLOCK_BYTES = 16 * 1024;

export interface Image {
  /** The memory in use, in order. Images share the blocks that they have in common. */
  readonly blocks: readonly Int32Array[];
  /** The JavaScript values that Rust holds, which it knows by their positions in a table. */
  readonly handles: readonly unknown[];
}

export interface Instance {
  readonly memory: WebAssembly.Memory;
  readonly handles: WebAssembly.Table;
  /** Where the part of memory that holds the state starts, and where it ends. */
  memoryInUse(): ArrayLike<number>;
}

const BLOCK_WORDS = BLOCK_BYTES / Int32Array.BYTES_PER_ELEMENT;

/** Takes images of one instance and puts them back. No call into it may be in progress. */
export class Camera {
  readonly #instance: Instance;
  readonly #firstWord: number;
  /** The image that the instance was last the same as. */
  #last: Image | undefined;

  constructor(instance: Instance) {
    this.#instance = instance;
    this.#firstWord = Math.floor((instance.memoryInUse()[0] ?? 0) / BLOCK_BYTES) * BLOCK_WORDS;
  }

  get bytesInUse(): number {
    return (this.#instance.memoryInUse()[1] ?? 0) - this.#firstWord * Int32Array.BYTES_PER_ELEMENT;
  }

  take(): Image {
    const length = this.bytesInUse / BLOCK_BYTES;
    const { memory, handles } = this.#instance;
    const words = new Int32Array(memory.buffer);
    const blocks = Array.from({ length }, (_, number) => {
      const start = this.#firstWord + number * BLOCK_WORDS;
      const earlier = this.#last?.blocks[number];
      const isSame = earlier && isAt(earlier, words, start);
      return isSame ? earlier : words.slice(start, start + BLOCK_WORDS);
    });
    this.#last = {
      blocks,
      handles: Array.from({ length: handles.length }, (_, at) => handles.get(at)),
    };
    return this.#last;
  }

  restore(image: Image): void {
    const { memory, handles } = this.#instance;
    const words = new Int32Array(memory.buffer);
    image.blocks.forEach((block, number) => {
      words.set(block, this.#firstWord + number * BLOCK_WORDS);
    });
    image.handles.forEach((value, at) => {
      handles.set(at, value);
    });
    this.#last = image;
  }
}

function isAt(block: Int32Array, words: Int32Array, start: number): boolean {
  for (let at = 0; at < BLOCK_WORDS; at++) if (block[at] !== words[start + at]) return false;
  return true;
}
