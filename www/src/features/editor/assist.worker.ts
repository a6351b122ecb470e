/** The editor's questions to the compiler. Offsets here count UTF-16 code units. */

import {
  type Completion,
  completions,
  decodeFile,
  definition,
  diagnostics,
  type Edit,
  type EntryState,
  entryState,
  format,
  type Hover,
  hover,
  type Span,
} from "../../../../web/pkg/ten.js";
import { byteOffset, unitOffsets } from "../../runtime/offsets.ts";
import { handle } from "../../runtime/serve.ts";
import type { Change, Problem } from "./problems.ts";

interface Place {
  readonly source: string;
  readonly offset: number;
}

interface Range {
  readonly from: number;
  readonly to: number;
}

export type Description = Pick<Hover, "name"> & Partial<Hover>;

/** `change` lies above the word, and requires the module that it is from. */
export type Offer = Completion & { readonly change?: Change };

declare module "../../runtime/protocol.ts" {
  interface Requests {
    diagnose(source: string): Problem[];
    complete(place: Place): { from: number; items: Offer[] } | null;
    describe(place: Place): (Description & Range) | null;
    define(place: Place): Range | null;
    /** Null if there is a syntax error. */
    format(source: string): string | null;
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
    .map(({ severity, span, message, hint, fixes }) => ({
      severity,
      message,
      hint,
      ...toRange(span),
      fixes: fixes.map(({ title, edits }) => ({
        title,
        changes: edits.map((edit) => changeOf(edit, toRange)),
      })),
    }));
});

handle("complete", ({ source, offset }) => {
  const found = completions(source, byteOffset(source, offset));
  if (!found) return null;
  const toRange = rangesIn(source);
  const items = found.items.map((item) => ({
    ...item,
    change: item.import && changeOf(item.import, toRange),
  }));
  return { from: unitOffsets(source)(found.from), items };
});

handle("describe", ({ source, offset }) => {
  const found = hover(source, byteOffset(source, offset));
  return found ? { ...found, ...rangesIn(source)(found.span) } : null;
});

handle("define", ({ source, offset }) => {
  const span = definition(source, byteOffset(source, offset));
  return span ? rangesIn(source)(span) : null;
});

handle("format", (source) => format(source) ?? null);
handle("judgeEntry", entryState);
handle("decodeFile", decodeFile);

function changeOf({ span, text }: Edit, toRange: (span: Span) => Range): Change {
  return { ...toRange(span), insert: text };
}

function rangesIn(source: string): (span: Span) => Range {
  const toUnits = unitOffsets(source);
  return ({ start, end }) => ({ from: toUnits(start), to: toUnits(end) });
}
