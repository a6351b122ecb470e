/** The eight layouts in words, and the arithmetic on their measurements. */

import type { ComparedLayout, Comparison } from "../data.ts";
import { count } from "../format.ts";

interface Wording {
  readonly title: string;
  /** For the plot. */
  readonly label: string;
  readonly about: string;
  /** The work to find a field, from the steps that were counted. */
  readonly work: (steps: number) => string;
}

export interface Layout extends Wording, ComparedLayout {
  /** The class that gives it its colour and its kind of line. */
  readonly look: string;
}

const CACHED = "After the first time, the code remembers the place and makes no search.";

function probes(steps: number): string {
  return steps === 0 ? "no probe, as the key is in the run" : count(steps, "probe");
}

/** In the order in which the runtime gives them. */
const WORDINGS: readonly Wording[] = [
  {
    title: "Shared index",
    label: "shared",
    about: "What Ten does. The keys are stored once, and each record has an array of values.",
    work: (steps) => `${probes(steps)}, then a pointer to the values. ${CACHED}`,
  },
  {
    title: "Private index each",
    label: "private",
    about: "A hash map for every object, as most dynamic languages have.",
    work: (steps) =>
      `${probes(steps)}, then a pointer to the values. What is remembered for one record is no use for the next.`,
  },
  {
    title: "Locked record",
    label: "locked",
    about: "The keys are final, so the values lie in the object itself.",
    work: (steps) => `${probes(steps)}, and the value is in the record. ${CACHED}`,
  },
  {
    title: "Declared type",
    label: "declared",
    about:
      "A descriptor fixes the fields. Numbers are stored raw, as narrow as their values allow.",
    work: (steps) => `${probes(steps)} by way of the descriptor, for an offset. ${CACHED}`,
  },
  {
    title: "Sorted key array",
    label: "sorted",
    about: "Each record has its own keys, in order, and then its values. Nothing is shared.",
    work: (steps) => `${count(steps, "comparison")} in a binary search, every time.`,
  },
  {
    title: "Flat cells",
    label: "cells",
    about: "A stored form: 24-byte cells with no pointers, which cannot grow in place.",
    work: (steps) => `${count(steps, "cell")} to visit, along the keys and then the values.`,
  },
  {
    title: "Hidden classes",
    label: "classes",
    about:
      "What V8 does for JavaScript. Each new key moves an object to another class, so none wastes a slot, and objects share a class only if they got the same keys in the same order.",
    work: (steps) =>
      `${count(steps, "class", "classes")} to look through, and the value is in the object. After that the code only tests the class, until it meets another.`,
  },
  {
    title: "Balanced tree",
    label: "tree",
    about:
      "A node for each field, with the keys in order, as in Haskell's Data.Map. A changed copy can share most of its nodes.",
    work: (steps) => `${count(steps, "node")} to visit from the root, every time.`,
  },
];

export function layoutsOf({ layouts }: Comparison): Layout[] {
  return WORDINGS.flatMap((wording, at) => {
    const measured = layouts[at];
    return measured ? { ...wording, ...measured, look: `series-${at + 1} line-${at + 1}` } : [];
  });
}

/** The bytes for `records`: as measured, or else on the line through the nearest measurements. */
export function bytesFor(
  { bytes }: ComparedLayout,
  counts: readonly number[],
  records: number,
): number {
  const after = counts.findIndex((measured) => measured >= records);
  const at = Math.max(1, after < 0 ? counts.length - 1 : after);
  const [x0 = 0, x1 = 1] = counts.slice(at - 1);
  const [y0 = 0, y1 = 0] = bytes.slice(at - 1);
  return Math.round(y0 + ((y1 - y0) * (records - x0)) / (x1 - x0));
}

/** From how many records on `ours` is smaller than `theirs`, if it is by the last measurement. */
export function paysFrom(
  ours: ComparedLayout,
  theirs: ComparedLayout,
  counts: readonly number[],
): number | undefined {
  const isSmaller = (records: number): boolean =>
    bytesFor(ours, counts, records) < bytesFor(theirs, counts, records);
  let from = counts.at(-1) ?? 1;
  if (!isSmaller(from)) return undefined;
  while (from > 1 && isSmaller(from - 1)) from--;
  return from;
}
