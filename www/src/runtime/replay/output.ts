import type { LogStream, Piece } from "../../../../web/pkg/ten.js";
import type { OutputUpdate } from "../../model/run-protocol.ts";
import { KeptOutput } from "../kept-output.ts";

/** A character that is split between two writes has at most this many bytes in the first. */
const LONGEST_SPLIT = 3;

/** All that a replay has written, bounded as the run's output is. */
export class ReplayOutput {
  #kept = new KeptOutput();
  #whole: OutputUpdate = { head: [], cut: 0, tail: [] };
  readonly #streams = new Map<LogStream, { decoder: TextDecoder; last: Uint8Array }>();

  add(pieces: readonly Piece<LogStream>[]): void {
    if (pieces.length === 0) return;
    const chunks = pieces.map(([stream, bytes]) => ({ stream, text: this.#decode(stream, bytes) }));
    this.#kept.add(chunks.filter(({ text }) => text !== ""));
  }

  /** The same object for as long as nothing is added. */
  get whole(): OutputUpdate {
    const update = this.#kept.takeUpdate();
    if (update) {
      const { head } = this.#whole;
      this.#whole = { ...update, head: update.head.length > 0 ? [...head, ...update.head] : head };
    }
    return this.#whole;
  }

  copy(): ReplayOutput {
    const copy = new ReplayOutput();
    copy.#whole = this.whole;
    copy.#kept = this.#kept.copy();
    // A decoder cannot be copied, but its last few bytes bring another to the same state.
    for (const [stream, { last }] of this.#streams) copy.#decode(stream, last);
    return copy;
  }

  #decode(stream: LogStream, bytes: Uint8Array): string {
    const { decoder = new TextDecoder("utf-8", { ignoreBOM: true }), last = [] } =
      this.#streams.get(stream) ?? {};
    const lately = Uint8Array.of(...last, ...bytes.subarray(-LONGEST_SPLIT));
    this.#streams.set(stream, { decoder, last: lately.subarray(-LONGEST_SPLIT) });
    return decoder.decode(bytes, { stream: true });
  }
}
