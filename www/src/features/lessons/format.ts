/**
 * Reads a lesson from its files. `docs/lessons.md` describes them.
 *
 * Any part may be left out, and reading never fails: what is wrong is listed, with its line.
 */

import {
  asWritten,
  GOALS_FILE,
  programFiles,
  SOLUTION_FILE,
  TEXT_FILE,
} from "../../model/lesson-files.ts";
import { type Program, type SourceFile, textOf } from "../../model/program.ts";
import { applyChange, type Change, changeBetween } from "./changes.ts";
import { DIFF_COUNT, TEXT_CHARACTERS } from "./limits.ts";

/** Where to look in a run. */
export interface Sight {
  readonly view?: string;
  readonly select?: string;
  /** The start of a heading in the view, to scroll to. */
  readonly part?: string;
  /** `off` draws the Diagram without indexes. */
  readonly indexes?: string;
  /** Text from a line of the script. The run is shown just after that line has first run. */
  readonly after?: string;
  /** The number of a step, for a moment that no line names. */
  readonly step?: string;
}

export const SIGHT_FIELDS = ["view", "select", "part", "indexes", "after", "step"];

/** Something wrong with a lesson. The message has code between backquotes. */
export interface Fault {
  readonly file: string;
  /** From 1. */
  readonly line?: number;
  readonly message: string;
}

/** A sight, and the line of `lesson.md` that gives it. */
export interface Pointing {
  readonly sight: Sight;
  readonly line: number;
}

export interface Lesson {
  /** Links and stored progress hold this, so it never changes. A lesson from a link has "". */
  readonly name: string;
  /** All its files, as its author has them. */
  readonly source: Program;
  readonly title: string;
  readonly about: string;
  readonly opening: Sight;
  /** Variables whose closures or fibers the Diagram shows unasked. */
  readonly unfolded: readonly string[];
  /** These four are Markdown, and may be empty. The first starts with the title. */
  readonly text: string;
  readonly task: string;
  readonly hint: string;
  readonly explanation: string;
  /** Each field of the heading, and each link into the heap. */
  readonly pointings: readonly Pointing[];
  readonly changes: readonly Change[];
  readonly program: Program;
  readonly solution?: Program;
  /** The source of the exercise's goals. */
  readonly goals: string;
  readonly faults: readonly Fault[];
}

interface Line {
  readonly text: string;
  readonly number: number;
}

/** A line of prose, or a whole fence. */
interface Block {
  readonly lines: Line[];
  readonly fence?: { readonly marker: string; readonly language: string };
}

type Section = "text" | "task" | "hint" | "explanation";
type Report = (line: number | undefined, message: string) => void;

const UNTITLED = "A lesson";
const SECTIONS: readonly (readonly [Section, RegExp])[] = [
  ["task", /^#{2,3} +(exercise|task):?\s*$/i],
  ["hint", /^#{2,3} +hints?:?\s*$/i],
  ["explanation", /^#{2,3} +solution:?\s*$/i],
];
const LINK = /\]\((#(?:[^()\s]|\([^()\s]*\))+)\)/g;

export function readLesson(name: string, files: Program): Lesson {
  const source = asWritten(files);
  const faults: Fault[] = [];
  const report: Report = (line, message) => faults.push({ file: TEXT_FILE, line, message });

  const lines = linesOf(textOf(TEXT_FILE, source.files) ?? "", report);
  const { fields, length } = readHeading(lines, report);
  const sections = readSections(readBlocks(lines.slice(length), report));
  const {
    about = "",
    unfold = "",
    title: named,
    ...opening
  } = Object.fromEntries(fields.map(({ key, value }) => [key, value]));
  const heading = sections.text.map(proseOf).find((line) => /^# +\S/.test(line));
  const title = heading?.slice(2).trim() ?? (named || UNTITLED);

  const program = { ...source, files: programFiles(source.files) };
  const isDiff = (block: Block): boolean => block.fence?.language === "diff";
  const diffs = sections.explanation.filter(isDiff);
  return {
    name,
    source,
    title,
    about,
    opening,
    unfolded: unfold.match(/\w+/g) ?? [],
    text: (heading ? "" : `# ${title}\n\n`) + markdownOf(sections.text),
    task: markdownOf(sections.task),
    hint: markdownOf(sections.hint),
    explanation: markdownOf(sections.explanation.filter((block) => !isDiff(block))),
    pointings: [
      ...fields.flatMap(({ key, value, line }) =>
        Object.hasOwn(opening, key) ? { sight: { [key]: value }, line } : [],
      ),
      ...Object.values(sections).flat().flatMap(pointingsIn),
    ],
    ...readSolution(program, textOf(SOLUTION_FILE, source.files), diffs, report),
    program,
    goals: (textOf(GOALS_FILE, source.files) ?? "").replace(/^\ufeff/, ""),
    faults,
  };
}

/** The sight that a link such as `#view=index&select=a.x` stands for, if the link is of that kind. */
export function readSight(address: string): Sight | undefined {
  if (!address.startsWith("#")) return undefined;
  return Object.fromEntries(new URLSearchParams(address.slice(1)));
}

/** The inverse of `readSight`. It escapes only what would end the link or be misread. */
export function writeSight(sight: Sight): string {
  const escaped = (text: string): string =>
    text
      .replace(
        /[%&+#<>()\\"`|\t]/g,
        (found) => `%${found.charCodeAt(0).toString(16).padStart(2, "0")}`,
      )
      .replaceAll(" ", "+");
  const fields = Object.entries(sight).filter(([, value]) => value !== undefined);
  return `#${fields.map(([key, value]) => `${key}=${escaped(value)}`).join("&")}`;
}

function linesOf(markdown: string, report: Report): Line[] {
  const texts = markdown
    .replace(/^\ufeff/, "")
    .slice(0, TEXT_CHARACTERS)
    // Text from a web page, or Option held too long on a Mac, has no-break spaces.
    .replace(/^(#+)\u00a0/gm, "$1 ")
    .split(/\r\n?|\n/);
  if (markdown.length > TEXT_CHARACTERS) {
    const limit = TEXT_CHARACTERS.toLocaleString("en");
    report(texts.length, `The text is cut here, at the limit of ${limit} characters.`);
  }
  return texts.map((text, at) => ({ text, number: at + 1 }));
}

/** The fields between two lines of `---` at the top, and how many lines that takes. */
function readHeading(
  lines: readonly Line[],
  report: Report,
): { fields: { key: string; value: string; line: number }[]; length: number } {
  const isRule = ({ text }: Line): boolean => text.trim() === "---";
  const first = lines.find(({ text }) => text.trim() !== "");
  if (!first || !isRule(first)) return { fields: [], length: 0 };
  const rest = lines.slice(first.number);
  const end = rest.find((line) => isRule(line) || line.text.startsWith("# "));
  const inside = rest.filter((line) => end && line.number < end.number && line.text.trim() !== "");
  if (!end || !isRule(end))
    report(first.number, "The block that starts here needs another `---` to end it.");
  const fields = inside.flatMap(({ text, number }) => {
    const [, key, value = ""] = /^\s*([\w-]+)\s*:(.*)/.exec(text) ?? [];
    if (!key) report(number, "A line of this block should be like `view: diagram`.");
    return key && value.trim() ? { key: key.toLowerCase(), value: value.trim(), line: number } : [];
  });
  return { fields, length: end ? end.number - (isRule(end) ? 0 : 1) : first.number };
}

function readBlocks(lines: readonly Line[], report: Report): Block[] {
  const blocks: Block[] = [];
  let open: Block | undefined;
  for (const line of lines) {
    const [, marker, language = ""] = /^ {0,3}(`{3,}|~{3,}(?!~))([^`]*)$/.exec(line.text) ?? [];
    if (open) {
      open.lines.push(line);
      if (!language.trim() && marker?.startsWith(open.fence?.marker ?? "")) open = undefined;
    } else if (marker) {
      open = { lines: [line], fence: { marker, language: language.trim().toLowerCase() } };
      blocks.push(open);
    } else {
      blocks.push({ lines: [line] });
    }
  }
  if (open) {
    report(open.lines[0]?.number, "The listing that starts here has no fence to end it.");
    open.lines.push({ text: open.fence?.marker ?? "", number: lines.length });
  }
  return blocks;
}

function readSections(blocks: readonly Block[]): Record<Section, Block[]> {
  const sections: Record<Section, Block[]> = { text: [], task: [], hint: [], explanation: [] };
  let section: Section = "text";
  for (const block of blocks) {
    const started = SECTIONS.find(([, heading]) => heading.test(proseOf(block)));
    if (started) section = started[0];
    else sections[section].push(block);
  }
  return sections;
}

/** A whole script in `solution.ten` comes before any diffs. */
function readSolution(
  program: Program,
  script: string | undefined,
  diffs: readonly Block[],
  report: Report,
): Pick<Lesson, "changes" | "solution"> {
  const [starter = { name: "", text: "" }, ...modules] = program.files;
  if (script?.trim()) {
    const solution = { ...program, files: [{ ...starter, text: script }, ...modules] };
    return { changes: [changeBetween(starter.text, script)], solution };
  }
  let files: readonly SourceFile[] | undefined = program.files;
  const extra = diffs[DIFF_COUNT]?.lines[0];
  if (extra) report(extra.number, `A solution can have at most ${DIFF_COUNT} diffs.`);
  const changes = diffs.slice(0, DIFF_COUNT).map(({ lines }) => {
    const body = lines.slice(1, -1).filter(({ text }) => !/^(@@|--- |\+\+\+ )/.test(text));
    const change = body.map(({ text }) => (/^[-+ ]/.test(text) ? text : ` ${text}`));
    const result = files && applyChange(files, change);
    if (result && "misfit" in result) report(body[result.at]?.number, result.misfit);
    files = result && "files" in result ? result.files : undefined;
    return change;
  });
  return { changes, solution: files && diffs.length > 0 ? { ...program, files } : undefined };
}

function proseOf({ lines, fence }: Block): string {
  return fence ? "" : (lines[0]?.text ?? "");
}

function markdownOf(blocks: readonly Block[]): string {
  const texts = blocks.flatMap(({ lines }) => lines.map(({ text }) => text));
  return texts
    .join("\n")
    .replace(/^\s*\n/, "")
    .trimEnd();
}

function pointingsIn(block: Block): Pointing[] {
  return Array.from(proseOf(block).matchAll(LINK), ([, address = ""]) => ({
    sight: readSight(address) ?? {},
    line: block.lines[0]?.number ?? 1,
  }));
}
