/** Running a machine a little at a time, with room between the slices for everything else. */

import { type Machine, Progress } from "../pkg/ten.js";

/** About a millisecond's work. V8 swaps in faster code only between calls into Wasm. */
const FUEL = 60_000;
const SLICE_MILLISECONDS = 8;

/**
 * Runs until the program ends or waits, or the slice's time is up. With `takesDrawings`, a frame or
 * a great many drawings end the slice too.
 */
export function runSlice(machine: Machine, takesDrawings = false): Progress {
  const deadline = performance.now() + SLICE_MILLISECONDS;
  let progress: Progress;
  do {
    progress = machine.run(FUEL);
    if (takesDrawings && machine.isPictureDue) break;
  } while (progress === Progress.OutOfFuel && performance.now() < deadline);
  return progress;
}

let channel: MessageChannel | undefined;
const waiting: (() => void)[] = [];

/** Resolves once other tasks have had their turn. A timer would do, but browsers delay those. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    // An open channel would keep Node from exiting.
    if (typeof setImmediate === "function") return void setImmediate(resolve);
    channel ??= new MessageChannel();
    channel.port1.onmessage ??= () => waiting.shift()?.();
    waiting.push(resolve);
    channel.port2.postMessage(null);
  });
}

/** Turns each stream's bytes into text, even if a character is split between two writes. */
export class OutputDecoder {
  readonly #decoders = {
    stdout: new TextDecoder("utf-8", { ignoreBOM: true }),
    stderr: new TextDecoder("utf-8", { ignoreBOM: true }),
  };

  /** With `last`, an unfinished character is given up on, and becomes U+FFFD. */
  decode(
    pieces: ReturnType<Machine["takeOutput"]>,
    last: boolean,
  ): { stream: "stdout" | "stderr"; text: string }[] {
    const chunks = pieces.map(([stream, bytes]) => ({
      stream,
      text: this.#decoders[stream].decode(bytes, { stream: true }),
    }));
    for (const stream of last ? (["stdout", "stderr"] as const) : []) {
      chunks.push({ stream, text: this.#decoders[stream].decode() });
    }
    return chunks.filter(({ text }) => text !== "");
  }
}
