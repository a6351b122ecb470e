/** The edits that the author's buttons make to `lesson.md`. */

import { SIGHT_FIELDS, type Sight, writeSight } from "../format.ts";

interface Stretch {
  readonly from: number;
  readonly to: number;
}

type Replacement = Stretch & { readonly insert: string };

const HEADING = /^\s*---[ \t\r]*\n((?:.*\r?\n)*?)---[ \t\r]*(?:\n|$)/;

/** The selected words become the link. With the cursor above the text, it gets a paragraph at the end. */
export function linkInserted(text: string, { from, to }: Stretch, sight: Sight): Replacement {
  const link = (words: string): string => {
    const name = sight.select && !sight.select.startsWith("#") ? `\`${sight.select}\`` : "";
    return `[${words || name || "this moment"}](${writeSight(sight)})`;
  };
  if (from >= Math.max(1, HEADING.exec(text)?.[0].length ?? 0)) {
    const [, before = "", words = "", after = ""] =
      /^(\s*)(.*?)(\s*)$/s.exec(text.slice(from, to)) ?? [];
    return { from, to, insert: before + link(words) + after };
  }
  const end = text.slice(0, /^#{2,3} +(exercise|task)/im.exec(text)?.index).trimEnd().length;
  return { from: end, to: end, insert: `\n\n${link("")}` };
}

/** The heading's other fields stay. */
export function openingReplaced(text: string, sight: Sight): Replacement {
  const [whole = "", inside = ""] = HEADING.exec(text) ?? [];
  const isKept = (line: string): boolean =>
    line.trim() !== "" && !SIGHT_FIELDS.includes(line.split(":")[0]?.trim().toLowerCase() ?? "");
  const fields = Object.entries(sight).flatMap(([key, value]) => (value ? `${key}: ${value}` : []));
  const lines = ["---", ...inside.split("\n").filter(isKept), ...fields, "---", ""];
  return { from: 0, to: whole.length, insert: lines.join("\n") + (whole ? "" : "\n") };
}
