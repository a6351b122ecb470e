/** What the Output log holds: the run's output, and the REPL entries since. */

import { batch, signal } from "@preact/signals";
import type { LogStream } from "../../../web/pkg/ten.js";
import { BLOCK, type Block, withPassages } from "./blocks.ts";
import { OUTPUT_HEAD } from "./limits.ts";
import type { SourceSpan } from "./program.ts";
import type { Ending, Outcome, OutputUpdate } from "./run-protocol.ts";

export interface Passage {
  readonly stream: LogStream | "entry" | "result" | "error" | "note";
  readonly text: string;
  readonly style?: string;
  /** Where an error happened. */
  readonly span?: SourceSpan;
}

/** A long REPL session drops its oldest blocks past this many. */
const BLOCK_COUNT = (4 * OUTPUT_HEAD.characters) / BLOCK.length;

export const blocks = signal<readonly Block[]>([]);
/** The latest output, after the mark of any cut. It is replaced until the run ends. */
export const tail = signal<readonly Passage[]>([]);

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
export function addPassages(...passages: readonly Passage[]): void {
  batch(() => {
    append([...tail.value, ...passages]);
    tail.value = [];
  });
}

/** Adds what there is to say at the end of a script or a REPL entry. */
export function recordOutcome(outcome: Outcome): void {
  if (outcome.status === "stopped" && outcome.outputAtStep) {
    clearTranscript();
    addPassages(...passagesOf(outcome.outputAtStep));
  } else {
    addPassages(...passagesOfEnding(outcome));
  }
}

export function passagesOfEnding(ending: Ending): Passage[] {
  const passages: Passage[] = [];
  const note = (text: string): unknown => passages.push({ stream: "note", text });
  if (ending.status === "failed") {
    const { report, span } = ending.failure;
    passages.push({ stream: "error", text: report, span });
  } else if (ending.status === "finished") {
    if (ending.result !== undefined) passages.push({ stream: "result", text: ending.result });
    if (ending.droppedRest) note("Only the first expression of an entry runs.");
    if (ending.exitCode) note(`Exited with code ${ending.exitCode}.`);
  } else if (ending.tooLongForPreview) {
    note("This program takes a while. Press Run to let it go on to its end.");
  }
  return passages;
}

function cutMark(characters: number): Passage {
  return {
    stream: "note",
    text: `Output cut: ${characters.toLocaleString("en")} characters left out`,
  };
}

function append(passages: readonly Passage[]): void {
  if (passages.length === 0) return;
  const all = withPassages(blocks.value, passages);
  if (all.length > BLOCK_COUNT) {
    const mark: Passage = { stream: "note", text: "Output cut: older entries left out" };
    all.splice(0, all.length - BLOCK_COUNT + 1, { id: 0, passages: [mark], length: 0 });
  }
  blocks.value = all;
}
