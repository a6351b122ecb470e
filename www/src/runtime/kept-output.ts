import { OUTPUT_HEAD, OUTPUT_TAIL } from "../model/limits.ts";
import type { OutputChunk, OutputUpdate } from "../model/run-protocol.ts";
import { Terminal } from "../model/terminal/terminal.ts";

interface Room {
  lines: number;
  characters: number;
}

/**
 * The start and the end of a run's output, however long that is, as a terminal would show it.
 *
 *     | head: only grows | cut | tail: the latest, and last the terminal's screen |
 */
export class KeptOutput {
  #headRoom: Room = { ...OUTPUT_HEAD };
  #head: OutputChunk[] = [];
  #tail: OutputChunk[] = [];
  #lengthPastHead = 0;
  #changed = false;
  #terminal = new Terminal();
  /** The last chunk, if it has left a line unfinished. */
  #midLine: OutputChunk | null = null;

  add(chunks: readonly OutputChunk[]): void {
    if (chunks.length === 0) return;
    for (const chunk of chunks) this.#terminal.write(chunk);
    this.#keep(this.#terminal.screen.takeScrolledOff());
  }

  copy(): KeptOutput {
    const copy = new KeptOutput();
    copy.#headRoom = { ...this.#headRoom };
    copy.#head = [...this.#head];
    copy.#tail = [...this.#tail];
    copy.#lengthPastHead = this.#lengthPastHead;
    copy.#changed = this.#changed;
    copy.#terminal = this.#terminal.copy();
    copy.#midLine = this.#midLine;
    return copy;
  }

  /** No more will come, so what is on the screen is final too. */
  end(): void {
    this.#terminal.screen.scrollAllOff();
    this.#keep(this.#terminal.screen.takeScrolledOff());
  }

  /** What has changed since the last call, or null if nothing has. */
  takeUpdate(): OutputUpdate | null {
    if (!this.#changed) return null;
    const screen = this.#terminal.screen.contents();
    const tail = this.#lengthPastHead === 0 ? screen : trimmed([...this.#tail, ...screen]);
    const cut = this.#lengthPastHead + lengthOf(screen) - lengthOf(tail);
    this.#changed = false;
    return { head: this.#head.splice(0), cut, tail };
  }

  #keep(chunks: readonly OutputChunk[]): void {
    this.#changed = true;
    for (const chunk of chunks) {
      const { text } = chunk;
      if (isChange(this.#midLine, chunk) && this.#headRoom.lines > 0) this.#headRoom.lines--;
      this.#midLine = text.endsWith("\n") ? null : chunk;
      const fits = this.#lengthPastHead === 0 ? takeStart(text, this.#headRoom) : 0;
      if (fits > 0) this.#head.push({ ...chunk, text: text.slice(0, fits) });
      if (fits < text.length) this.#tail.push({ ...chunk, text: text.slice(fits) });
      this.#lengthPastHead += text.length - fits;
    }
    this.#tail = trimmed(this.#tail);
  }
}

/** Each change of stream or style is an element in the page, so it counts as a line. */
function isChange(one: OutputChunk | null | undefined, other: OutputChunk): boolean {
  return Boolean(one) && (one?.stream !== other.stream || one.style !== other.style);
}

function lengthOf(chunks: readonly OutputChunk[]): number {
  return chunks.reduce((sum, { text }) => sum + text.length, 0);
}

/** The end of `chunks` that fits in the tail. */
function trimmed(chunks: readonly OutputChunk[]): OutputChunk[] {
  const room: Room = { ...OUTPUT_TAIL };
  const kept: OutputChunk[] = [];
  for (const chunk of chunks.toReversed()) {
    const { text } = chunk;
    if (isChange(kept.at(-1), chunk) && !text.endsWith("\n") && room.lines-- <= 0) break;
    const from = takeEnd(text, room);
    if (from < text.length) kept.push({ ...chunk, text: text.slice(from) });
    if (from > 0) break;
  }
  return kept.reverse();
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
