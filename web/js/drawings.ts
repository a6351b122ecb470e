/** Reads the drawings that `src/streams/easel.rs` has written as numbers. */

import type { Machine } from "../pkg/ten.js";
import type { Drawing, Paint } from "./types.ts";

export type EncodedDrawings = ReturnType<Machine["takeDrawings"]>;

export function* readDrawings([numbers, texts]: EncodedDrawings): Generator<Drawing> {
  let at = 0;
  const next = (): number => numbers[at++] ?? 0;
  const colourOf = (number: number): string => `#${(number + 0x1000000).toString(16).slice(1)}`;
  const colour = (): string => colourOf(next());
  const colourOrNull = (number: number): string | null => (number < 0 ? null : colourOf(number));
  const paint = (): Paint => ({
    fill: colourOrNull(next()),
    stroke: colourOrNull(next()),
    strokeWidth: next(),
  });
  const readers: (() => Drawing)[] = [
    () => ({ kind: "clear", width: next(), height: next(), colour: colour() }),
    () => {
      const ends = { x1: next(), y1: next(), x2: next(), y2: next() };
      return { kind: "line", ...ends, stroke: colour(), strokeWidth: next() };
    },
    () => ({ kind: "rect", x: next(), y: next(), width: next(), height: next(), ...paint() }),
    () => ({ kind: "circle", x: next(), y: next(), radius: next(), ...paint() }),
    () => {
      const points = Array.from({ length: next() }, () => [next(), next()] as const);
      return { kind: "polygon", points, ...paint() };
    },
    () => {
      const start = { x: next(), y: next() };
      return { kind: "text", ...start, text: texts[next()] ?? "", size: next(), colour: colour() };
    },
    () => ({ kind: "pixel", x: next(), y: next(), colour: colour() }),
    () => ({ kind: "frame" }),
  ];
  while (at < numbers.length) {
    const read = readers[next()];
    if (read) yield read();
  }
}
