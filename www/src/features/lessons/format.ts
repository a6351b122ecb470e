/** Reads a lesson from its files. `docs/lessons.md` describes them. */

import type { Program, SourceFile } from "../../model/program.ts";

/** Where to look in a run. */
export interface Sight {
  readonly view?: string;
  readonly select?: string;
  /** `off` draws the Diagram without indexes. */
  readonly indexes?: string;
  /** Text from a line of the script. The run is shown just after that line has first run. */
  readonly after?: string;
}

/** Lines of a solution, each starting with `-`, `+` or a space. */
export type Change = readonly string[];

export interface Lesson {
  /** Links and stored progress hold this, so it never changes. */
  readonly name: string;
  readonly title: string;
  readonly about: string;
  readonly opening: Sight;
  /** Variables whose closures or fibers the Diagram shows unasked. */
  readonly unfolded: readonly string[];
  /** These four are Markdown. The first starts with the title. */
  readonly text: string;
  readonly task: string;
  readonly hint: string;
  readonly explanation: string;
  readonly changes: readonly Change[];
  readonly program: Program;
  readonly solution: Program;
  /** The source of the exercise's goals. */
  readonly goals: string;
}

const TEXT_FILE = "lesson.md";
const GOALS_FILE = "goals.ten";
const SCRIPT_FILE = "main.ten";

const PARTS = /^---\n(.*?)\n---\n(.*)^## Exercise\n(.*)^## Hint\n(.*)^## Solution\n(.*)/ms;
const DIFF = /^```diff\n(.*?)\n```$/gms;

/** `folder` has the text of each of the lesson's files, by name. */
export function readLesson(name: string, folder: Readonly<Record<string, string>>): Lesson {
  const { [TEXT_FILE]: markdown = "", [GOALS_FILE]: goals, ...sources } = folder;
  const { [SCRIPT_FILE]: script, ...modules } = sources;
  const [, heading, text = "", task = "", hint = "", answer = ""] = PARTS.exec(markdown) ?? [];
  const title = /^# (.*)/m.exec(text)?.[1];
  if (!heading || !title || !goals || !script) throw new Error(`The lesson ${name} lacks a part`);

  const fields = heading.split("\n").map((line) => line.split(/: (.*)/, 2));
  const { about = "", unfold, ...opening } = Object.fromEntries(fields) as Record<string, string>;
  const changes = Array.from(answer.matchAll(DIFF), ([, lines = ""]) => lines.split("\n"));
  const files = Object.entries({ [SCRIPT_FILE]: script, ...modules }).map(([name, text]) => ({
    name,
    text,
  }));
  return {
    name,
    title,
    about,
    opening,
    unfolded: unfold?.split(", ") ?? [],
    text,
    task,
    hint,
    explanation: answer.replace(DIFF, ""),
    changes,
    program: { files, input: "" },
    solution: { files: changes.reduce(applyChange, files), input: "" },
    goals,
  };
}

/** The sight that a link such as `#view=index&select=a.x` stands for, if the link is of that kind. */
export function readSight(address: string): Sight | undefined {
  if (!address.startsWith("#")) return undefined;
  return Object.fromEntries(new URLSearchParams(address.slice(1)));
}

function applyChange(files: SourceFile[], change: Change): SourceFile[] {
  const without = (sign: string): string =>
    change.flatMap((line) => (line.startsWith(sign) ? [] : `${line.slice(1)}\n`)).join("");
  const before = without("+");
  const places = files.reduce((sum, { text }) => sum + text.split(before).length - 1, 0);
  if (places !== 1) throw new Error(`A solution's change fits in ${places} places:\n${before}`);
  return files.map(({ name, text }) => ({ name, text: text.split(before).join(without("-")) }));
}
