/** Divides output into blocks, as the time to lay out text can grow with the square of its length. */

import type { Passage } from "./transcript.ts";

/** Whole lines, which the browser lays out once and then leaves alone, however much follows. */
export interface Block {
  readonly id: number;
  readonly passages: readonly Passage[];
  readonly length: number;
}

/** A block ends with the line that reaches either of these. Far past one, it ends in mid-line. */
export const BLOCK = { length: 2000, passages: 100 };

/** `blocks`, with `passages` added. Those that are complete stay the same objects. */
export function withPassages(blocks: readonly Block[], passages: readonly Passage[]): Block[] {
  const all = [...blocks];
  for (const passage of passages) {
    let rest = passage.text;
    do {
      const last = all.at(-1);
      const isOpen = last !== undefined && !isComplete(last);
      const block = isOpen ? last : { id: (last?.id ?? 0) + 1, passages: [], length: 0 };
      const end = isWritten(passage) ? endOfPiece(rest, block.length) : rest.length;
      all[all.length - Number(isOpen)] = extend(block, { ...passage, text: rest.slice(0, end) });
      rest = rest.slice(end);
    } while (rest !== "");
  }
  return all;
}

/** Other passages are short, and each is one box. */
function isWritten({ stream }: Passage): boolean {
  return stream.startsWith("std");
}

/** How much of `text` goes in a block that already has `length`. */
function endOfPiece(text: string, length: number): number {
  const most = 2 * BLOCK.length - length;
  const lineEnd = text.slice(0, most).indexOf("\n", BLOCK.length - length - 1);
  if (lineEnd >= 0) return lineEnd + 1;
  return (text.codePointAt(most - 1) ?? 0) > 0xffff ? most + 1 : most;
}

/** A line too long for any block is broken, which shows only as an early wrap. */
function isComplete({ passages, length }: Block): boolean {
  const isAtLineEnd = passages.at(-1)?.text.endsWith("\n");
  return (
    length >= 2 * BLOCK.length ||
    (Boolean(isAtLineEnd) && (length >= BLOCK.length || passages.length >= BLOCK.passages)) ||
    passages.length >= 10 * BLOCK.passages
  );
}

function extend({ id, passages, length }: Block, passage: Passage): Block {
  const last = passages.at(-1);
  const continues =
    last?.stream === passage.stream && last.style === passage.style && isWritten(passage);
  return {
    id,
    passages: continues
      ? passages.with(-1, { ...last, text: last.text + passage.text })
      : [...passages, passage],
    length: length + passage.text.length,
  };
}
