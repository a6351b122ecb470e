/** A solution as changes to the lines of a program. */

import type { SourceFile } from "../../model/program.ts";

/** Lines of a diff, each starting with `-`, `+` or a space. */
export type Change = readonly string[];

/** Why a change does not fit, and the line of it that is to blame. */
interface Misfit {
  readonly misfit: string;
  readonly at: number;
}

/**
 * The change's old lines must stand together in one place, with their indentation or failing that
 * without. A change with no old lines goes at the end of the script.
 */
export function applyChange(
  files: readonly SourceFile[],
  change: Change,
): { readonly files: readonly SourceFile[] } | Misfit {
  const without = (sign: string): string[] =>
    change.flatMap((line) => (line.startsWith(sign) ? [] : line.slice(1)));
  const [before, after] = [without("+"), without("-")];
  const texts = files.map(({ text }) => text.split(/\r?\n/));

  // A second place is enough to refuse the change.
  const placesBy = (plain: (line: string) => string): { file: number; start: number }[] => {
    const joined = (lines: readonly string[]): string => `\n${lines.map(plain).join("\n")}\n`;
    const wanted = joined(before);
    return texts.map(joined).flatMap((text, file) => {
      const first = text.indexOf(wanted);
      const found = [first, text.indexOf(wanted, first + 1)];
      const lineAt = (at: number): number => text.slice(0, at).split("\n").length - 1;
      return found.flatMap((at) => (at < 0 ? [] : { file, start: lineAt(at) }));
    });
  };
  const script = texts[0] ?? [];
  const end = { file: 0, start: script.length - (script.at(-1) === "" ? 1 : 0) };
  const exact = before.length === 0 ? [end] : placesBy((line) => line.trimEnd());
  const places = exact.length > 0 ? exact : placesBy((line) => line.trim());
  const [place] = places;
  if (!place || places.length > 1) return misfitOf(change, texts.flat(), places.length);

  const lines = texts[place.file] ?? [];
  const text = [
    ...lines.slice(0, place.start),
    ...after,
    ...lines.slice(place.start + before.length),
  ];
  const changed = (file: SourceFile, number: number): SourceFile =>
    number === place.file ? { ...file, text: text.join("\n") } : file;
  return { files: files.map(changed) };
}

function misfitOf(change: Change, lines: readonly string[], places: number): Misfit {
  if (places > 1)
    return { misfit: "This change fits in more than one place. Add a line from beside it.", at: 0 };
  const known = new Set(lines.map((line) => line.trim()));
  const at = change.findIndex((line) => !line.startsWith("+") && !known.has(line.slice(1).trim()));
  return at < 0
    ? { misfit: "The old lines of this change do not stand together in the program.", at: 0 }
    : { misfit: "The solution changes this line, but the program has no such line.", at };
}

/** From the first line that differs to the last. */
export function changeBetween(oldText: string, newText: string): Change {
  const [before = [], after = []] = [oldText, newText].map((text) => text.trimEnd().split(/\r?\n/));
  const most = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < most && before[head] === after[head]) head++;
  while (head + tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const middle = (lines: string[], sign: string): string[] =>
    lines.slice(head, lines.length - tail).map((line) => sign + line);
  return [...middle(before, "-"), ...middle(after, "+")];
}
