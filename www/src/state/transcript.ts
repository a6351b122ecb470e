/** What the Output log holds: the run's output, and the REPL entries since. */

import { batch, signal } from "@preact/signals";
import { OUTPUT_HEAD } from "../limits.ts";
import type { OutputUpdate } from "../worker/kept-output.ts";
import type { Stream } from "../worker/protocol.ts";
import type { SourceSpan } from "./program.ts";

export interface Passage {
  readonly stream: Stream | "entry" | "result" | "error" | "note";
  readonly text: string;
  /** Where an error happened. */
  readonly span?: SourceSpan;
}

/** Whole lines, which the browser lays out once and then leaves alone, however much follows. */
export interface Block {
  readonly id: number;
  readonly passages: readonly Passage[];
  readonly length: number;
}

const BLOCK_LENGTH = 4000;
/** A long REPL session drops its oldest blocks past this many. */
const BLOCK_COUNT = (4 * OUTPUT_HEAD.characters) / BLOCK_LENGTH;

export const blocks = signal<readonly Block[]>([]);
/** The mark of a cut and the latest output after it. It is replaced until the run ends. */
export const tail = signal<readonly Passage[]>([]);

let nextId = 0;

export function clearTranscript(): void {
  blocks.value = [];
  tail.value = [];
}

export function receiveOutput(update: OutputUpdate): void {
  batch(() => {
    append(update.head);
    tail.value = passagesOf({ ...update, head: [] });
  });
}

export function passagesOf({ head, cut, tail }: OutputUpdate): Passage[] {
  return [...head, ...(cut > 0 ? [cutMark(cut)] : []), ...tail];
}

/** Adds passages after all the output so far. */
export function record(...passages: readonly Passage[]): void {
  batch(() => {
    append([...tail.value, ...passages]);
    tail.value = [];
  });
}

function cutMark(characters: number): Passage {
  return {
    stream: "note",
    text: `Output cut: ${characters.toLocaleString("en")} characters left out`,
  };
}

function append(passages: readonly Passage[]): void {
  if (passages.length === 0) return;
  const all = [...blocks.value];
  for (const passage of passages) {
    const last = all.at(-1);
    if (last && !isComplete(last)) all[all.length - 1] = extend(last, passage);
    else all.push({ id: nextId++, passages: [passage], length: passage.text.length });
  }
  if (all.length > BLOCK_COUNT) {
    const mark: Passage = { stream: "note", text: "Output cut: older entries left out" };
    all.splice(0, all.length - BLOCK_COUNT + 1, { id: -1, passages: [mark], length: 0 });
  }
  blocks.value = all;
}

/** A line too long for any block is broken, which shows only as an early wrap. */
function isComplete({ passages, length }: Block): boolean {
  const endsLine = passages.at(-1)?.text.endsWith("\n");
  const isFull = length >= BLOCK_LENGTH || passages.length >= 200;
  return (isFull && Boolean(endsLine)) || length >= 8 * BLOCK_LENGTH;
}

function extend({ id, passages, length }: Block, passage: Passage): Block {
  const last = passages.at(-1);
  const continues = last?.stream === passage.stream && passage.stream.startsWith("std");
  return {
    id,
    passages: continues
      ? passages.with(-1, { stream: last.stream, text: last.text + passage.text })
      : [...passages, passage],
    length: length + passage.text.length,
  };
}
