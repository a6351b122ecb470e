/** Links the views to the editor, both ways. */

import { effect, untracked } from "@preact/signals";
import { cursor, highlightedSpan, revealedSpan, selection } from "../../model/inspection.ts";
import { narrowPane } from "../../model/layout.ts";
import { isData, type SourceSpan, textOf } from "../../model/program.ts";
import { ranProgram } from "../../model/run.ts";
import type { Finding } from "./finding.ts";
import { reader } from "./reading.ts";
import {
  hovered,
  placeOf,
  readIndexes,
  readVariables,
  select,
  selected,
  selectObject,
} from "./selection.ts";

/** The text that the runtime's places refer to. */
export function ranText(file: string): string | undefined {
  return textOf(file, ranProgram.value?.files ?? []);
}

/** The source of a place, on one line. */
export function excerpt({ file, from, to }: SourceSpan, program = ranProgram.value): string {
  return (textOf(file, program?.files ?? []) ?? "")
    .slice(from, Math.min(to, from + 200))
    .replace(/\s+/g, " ");
}

/** An edit moves the text under a place, so only a file that is as it ran is linked. */
export function isCurrent({ file }: SourceSpan): boolean {
  return ranText(file) !== undefined && ranText(file) === textOf(file);
}

export function highlight(place: SourceSpan | undefined): void {
  highlightedSpan.value = place && isCurrent(place) ? place : null;
}

export function highlightSelection(): void {
  const finding = hovered.value ?? selected.value;
  highlight(finding && placeOf(finding));
}

export function reveal(place: SourceSpan): void {
  highlight(place);
  narrowPane.value = "code";
  revealedSpan.value = { ...place };
}

export function covers(outer: SourceSpan, inner: SourceSpan): boolean {
  return outer.file === inner.file && outer.from <= inner.from && inner.to <= outer.to;
}

/** Of the items whose place holds `span`, the one whose place is smallest. */
export function innermost<Item extends { readonly place?: SourceSpan | undefined }>(
  items: readonly Item[],
  span: SourceSpan,
): Item | undefined {
  const length = ({ place }: Item): number => (place ? place.to - place.from : 0);
  const around = items.filter(({ place }) => place && covers(place, span));
  return around.sort((a, b) => length(a) - length(b))[0];
}

/** What the cursor selected last, which it gives up when it moves on. */
let selectedByCursor: string | null = null;

/** A variable's name selects the variable, and anywhere else in a constructor selects its index. */
async function selectAt(span: SourceSpan): Promise<undefined> {
  const index = innermost(await readIndexes(), span);
  const variable = await variableAt(span);
  if (variable) select(variable);
  else if (index) selectObject(index.id);
  else if (selection.value === selectedByCursor) selection.value = null;
  selectedByCursor = variable || index ? selection.value : null;
}

async function variableAt({ file, from }: SourceSpan): Promise<Finding | undefined> {
  const text = ranText(file) ?? "";
  const before = /\.?\w*$/.exec(text.slice(Math.max(0, from - 100), from));
  const word = `${before?.[0]}${/^\w*/.exec(text.slice(from, from + 100))?.[0]}`;
  return (await readVariables()).findLast(({ binding }) => binding.place && binding.name === word);
}

const ask = reader(() => {});

effect(highlightSelection);

effect(() => {
  const span = cursor.value;
  // A jump to a constructor moves the cursor too, and must not change what was selected.
  const isJump = span?.from === revealedSpan.peek()?.from;
  if (span && !isData(span.file) && !isJump && untracked(() => isCurrent(span)))
    ask(() => selectAt(span));
});
