import { OUTPUT_HEAD, OUTPUT_TAIL } from "../model/limits.ts";
import type { OutputChunk, OutputUpdate } from "../model/run-protocol.ts";

interface Room {
  lines: number;
  characters: number;
}

/**
 * The start and the end of a run's output, however long that is.
 *
 *     | head: only grows | cut | tail: the latest |
 */
export class KeptOutput {
  readonly #headRoom: Room = { ...OUTPUT_HEAD };
  #head: OutputChunk[] = [];
  #tail: OutputChunk[] = [];
  #lengthPastHead = 0;
  #changed = false;
  /** The stream that has left a line unfinished, if one has. */
  #midLine: OutputChunk["stream"] | null = null;

  add(chunks: readonly OutputChunk[]): void {
    for (const { stream, text } of chunks) {
      this.#changed = true;
      // Each change of stream is an element in the page, so it counts as a line.
      if (stream !== (this.#midLine ?? stream) && this.#headRoom.lines > 0) this.#headRoom.lines--;
      this.#midLine = text.endsWith("\n") ? null : stream;
      const fits = this.#lengthPastHead === 0 ? takeStart(text, this.#headRoom) : 0;
      if (fits > 0) this.#head.push({ stream, text: text.slice(0, fits) });
      if (fits < text.length) this.#tail.push({ stream, text: text.slice(fits) });
      this.#lengthPastHead += text.length - fits;
    }
    this.#trimTail();
  }

  /** What has changed since the last call, or null if nothing has. */
  takeUpdate(): OutputUpdate | null {
    if (!this.#changed) return null;
    const kept = this.#tail.reduce((sum, { text }) => sum + text.length, 0);
    const update = { head: this.#head, cut: this.#lengthPastHead - kept, tail: [...this.#tail] };
    this.#head = [];
    this.#changed = false;
    return update;
  }

  #trimTail(): void {
    const room: Room = { ...OUTPUT_TAIL };
    const kept: OutputChunk[] = [];
    for (const { stream, text } of this.#tail.reverse()) {
      const isChange = stream !== (kept.at(-1)?.stream ?? stream) && !text.endsWith("\n");
      if (isChange && room.lines-- <= 0) break;
      const from = takeEnd(text, room);
      if (from < text.length) kept.push({ stream, text: text.slice(from) });
      if (from > 0) break;
    }
    this.#tail = kept.reverse();
  }
}

/** Where the start of `text` that fits in `room` ends. Uses that much room up. */
function takeStart(text: string, room: Room): number {
  let end = Math.min(text.length, room.characters);
  let at = 0;
  while (room.lines > 0) {
    const lineEnd = text.indexOf("\n", at);
    if (lineEnd < 0 || lineEnd >= end) break;
    at = lineEnd + 1;
    room.lines--;
  }
  if (room.lines === 0) end = at;
  if (isInsideCharacter(text, end)) end--;
  room.characters -= end;
  return end;
}

/** Where the end of `text` that fits in `room` starts. Uses that much room up. */
function takeEnd(text: string, room: Room): number {
  const earliest = Math.max(0, text.length - room.characters);
  let from = text.length;
  for (; from > earliest; from--) {
    if (text[from - 1] === "\n" && room.lines-- <= 0) break;
  }
  if (isInsideCharacter(text, from)) from++;
  room.characters -= text.length - from;
  return from;
}

function isInsideCharacter(text: string, offset: number): boolean {
  return (text.codePointAt(offset - 1) ?? 0) > 0xffff;
}
