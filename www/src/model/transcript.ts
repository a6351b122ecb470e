/** What the Output log holds: the run's output, and the REPL entries since. */

import { batch, signal } from "@preact/signals";
import type { LogStream } from "../../../web/pkg/ten.js";
import { BLOCK, type Block, withPassages } from "./blocks.ts";
import { OUTPUT_HEAD } from "./limits.ts";
import type { SourceSpan } from "./program.ts";
import type { Outcome, OutputUpdate } from "./run-protocol.ts";
import { asShown } from "./terminal/terminal.ts";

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
  const note = (text: string): void => addPassages({ stream: "note", text });
  addPassages();
  if (outcome.status === "failed") {
    addPassages({
      stream: "error",
      text: asShown(outcome.failure.report),
      span: outcome.failure.span,
    });
  } else if (outcome.status === "finished") {
    if (outcome.result !== undefined)
      addPassages({ stream: "result", text: asShown(outcome.result) });
    if (outcome.exitCode) note(`Exited with code ${outcome.exitCode}.`);
    if (outcome.droppedRest) note("Only the first expression of an entry runs.");
  } else if (outcome.outputAtStep) {
    clearTranscript();
    addPassages(...passagesOf(outcome.outputAtStep));
  } else if (outcome.tooLongForPreview) {
    note("This program takes a while. Press Run to let it go on to its end.");
  }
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
