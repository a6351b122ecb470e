/** The editor's questions to the compiler. Offsets here count UTF-16 code units. */

import {
  type Completions,
  completions,
  decodeFile,
  definition,
  diagnostics,
  type EntryState,
  entryState,
  type Hover,
  hover,
  type Span,
} from "../../../../web/pkg/ten.js";
import { byteOffset, unitOffsets } from "../../runtime/offsets.ts";
import { handle } from "../../runtime/serve.ts";
import type { Problem } from "./problems.ts";

interface Place {
  readonly source: string;
  readonly offset: number;
}

interface Range {
  readonly from: number;
  readonly to: number;
}

export type Description = Pick<Hover, "name" | "isPrelude"> & Partial<Hover>;

declare module "../../runtime/protocol.ts" {
  interface Requests {
    diagnose(source: string): Problem[];
    complete(place: Place): Completions | null;
    describe(place: Place): (Description & Range) | null;
    define(place: Place): Range | null;
    judgeEntry(entry: string): EntryState;
    decodeFile(bytes: Uint8Array): string;
  }
}

/** More than anyone reads, and few enough to draw at once. */
const MOST_PROBLEMS = 200;

handle("diagnose", (source) => {
  const toRange = rangesIn(source);
  return diagnostics(source)
    .slice(0, MOST_PROBLEMS)
    .map(({ severity, span, message, hint }) => ({ severity, message, hint, ...toRange(span) }));
});

handle("complete", ({ source, offset }) => {
  const found = completions(source, byteOffset(source, offset));
  return found ? { ...found, from: unitOffsets(source)(found.from) } : null;
});

handle("describe", ({ source, offset }) => {
  const found = hover(source, byteOffset(source, offset));
  return found ? { ...found, ...rangesIn(source)(found.span) } : null;
});

handle("define", ({ source, offset }) => {
  const span = definition(source, byteOffset(source, offset));
  return span ? rangesIn(source)(span) : null;
});

handle("judgeEntry", entryState);
handle("decodeFile", decodeFile);

function rangesIn(source: string): (span: Span) => Range {
  const toUnits = unitOffsets(source);
  return ({ start, end }) => ({ from: toUnits(start), to: toUnits(end) });
}
