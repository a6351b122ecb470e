/** Reads a course from its folder, one file at a time, as a static host cannot list one. */

import { GOALS_FILE, SOLUTION_FILE, TEXT_FILE } from "../../model/lesson-files.ts";
import { FILE_COUNT } from "../../model/limits.ts";
import { MAIN_FILE, type SourceFile } from "../../model/program.ts";
import { type Fault, type Lesson, readLesson } from "./format.ts";
import { COURSE_LESSONS } from "./limits.ts";

export interface Chapter {
  readonly title: string;
  readonly lessons: readonly Lesson[];
}

export interface Course {
  readonly title: string;
  readonly about: string;
  readonly chapters: readonly Chapter[];
}

/** Gives the text at a path within the folder, or undefined if there is no such file. */
export type ReadFile = (path: string) => Promise<string | undefined>;

interface Contents {
  readonly title: string;
  readonly about: string;
  readonly chapters: readonly { readonly title: string; readonly lessons: readonly string[] }[];
}

const CONTENTS_FILE = "contents.json";
const SHAPE = 'It should be a list of lessons\' folders, such as `["loops", "records"]`.';

/** Throws an error for the reader if there is no list of lessons. A lesson's own faults stay with it. */
export async function readCourse(read: ReadFile): Promise<Course> {
  const json = await read(CONTENTS_FILE);
  if (json === undefined) throw new Error(`The course's folder has no \`${CONTENTS_FILE}\`.`);
  const contents = readContents(json);
  const chapters = contents.chapters.map(async ({ title, lessons }) => ({
    title,
    lessons: await Promise.all(lessons.map((name) => readFolder(name, read))),
  }));
  return { ...contents, chapters: await Promise.all(chapters) };
}

/** A list of names or of chapters, by itself or as the `lessons` of an object with a title. */
function readContents(json: string): Contents {
  const whole = parse(json.replace(/^\ufeff/, ""));
  const { title, about, chapters, lessons } = Object(whole) as Record<string, unknown>;
  const items = Array.isArray(whole) ? whole : (chapters ?? lessons);
  if (!Array.isArray(items)) throw new Error(`\`${CONTENTS_FILE}\` has no lessons. ${SHAPE}`);

  const listed: { title: string; lessons: string[] }[] = [];
  const seen = new Set<string>();
  const checked = (name: unknown): string => {
    if (typeof name !== "string" || !isPath(name))
      throw new Error(`\`${CONTENTS_FILE}\` lists \`${JSON.stringify(name)}\`. ${SHAPE}`);
    if (seen.has(name)) throw new Error(`\`${CONTENTS_FILE}\` lists \`${name}\` twice.`);
    if (seen.add(name).size > COURSE_LESSONS)
      throw new Error(`A course can have at most ${COURSE_LESSONS} lessons.`);
    return name;
  };
  for (const item of items) {
    const last = listed.at(-1);
    if (Array.isArray(item?.lessons))
      listed.push({ title: textOr(item.title, ""), lessons: item.lessons.map(checked) });
    else if (last?.title === "") last.lessons.push(checked(item));
    else listed.push({ title: "", lessons: [checked(item)] });
  }
  return { title: textOr(title, "Lessons"), about: textOr(about, ""), chapters: listed };
}

function parse(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    throw new Error(`\`${CONTENTS_FILE}\`, line ${lineOfFault(json)}: this is not JSON. ${SHAPE}`);
  }
}

/** Browsers do not agree on how to say where JSON goes wrong, so this finds the first token out of place. */
function lineOfFault(json: string): number {
  const tokens = /"(?:[^"\\\n]|\\.)*"|-?\d[\w.+-]*|true|false|null|\S/g;
  const closers: string[] = [];
  let wanted: "value" | "key" | ":" | "," = "value";
  let isFirst = false;
  let at = json.trimEnd().length;
  for (const { 0: token, index } of json.matchAll(tokens)) {
    const isString = token.length > 1 && token.startsWith('"');
    const opens: boolean = wanted === "value" && (token === "[" || token === "{");
    if (opens) {
      closers.push(token === "[" ? "]" : "}");
      wanted = token === "[" ? "value" : "key";
    } else if (token === closers.at(-1) && (wanted === "," || isFirst)) {
      closers.pop();
      wanted = ",";
    } else if (wanted === "value" && (token.length > 1 || /\d/.test(token))) wanted = ",";
    else if (wanted === "key" && isString) wanted = ":";
    else if (token === wanted && closers.length > 0)
      wanted = token === "," && closers.at(-1) === "}" ? "key" : "value";
    else {
      at = index;
      break;
    }
    isFirst = opens;
  }
  return json.slice(0, at).split("\n").length;
}

/** A lesson's other files are those that its sources require. */
async function readFolder(name: string, read: ReadFile): Promise<Lesson> {
  const files: SourceFile[] = [];
  const faults: Fault[] = [];
  const asked = new Set<string>();

  async function take(file: string): Promise<boolean> {
    if (asked.has(file) || asked.size >= FILE_COUNT || !isPath(file)) return asked.has(file);
    asked.add(file);
    const text = await read(`${name}/${file}`).catch((error: Error) => {
      faults.push({ file, message: error.message });
      return "";
    });
    if (text === undefined) return false;
    files.push({ name: file, text });
    const folder = file.slice(0, file.lastIndexOf("/") + 1);
    const ids = file.endsWith(".ten") ? text.matchAll(/"pro:([^"\n]+)"/g) : [];
    await Promise.all(Array.from(ids, ([, id]) => id === "exercise" || takeModule(folder + id)));
    return true;
  }

  async function takeModule(path: string): Promise<void> {
    const endings = /\.\w+$/.test(path) ? ["", ".ten"] : [".ten", ".txt", ".dat", ".eng.str"];
    for (const ending of endings) if (await take(path + ending)) return;
  }

  const [hasText] = await Promise.all([TEXT_FILE, MAIN_FILE, GOALS_FILE, SOLUTION_FILE].map(take));
  if (!hasText)
    faults.push({ file: TEXT_FILE, message: `The folder \`${name}\` has no such file.` });
  files.sort(
    (a, b) =>
      Number(b.name === MAIN_FILE) - Number(a.name === MAIN_FILE) ||
      a.name.localeCompare(b.name, "en"),
  );
  const lesson = readLesson(name, { files, input: "" });
  return { ...lesson, faults: [...faults, ...lesson.faults] };
}

/** Whether it stays inside the folder that it starts from. */
function isPath(path: string): boolean {
  return path.split(/[/\\]/).every((part) => !["", ".", ".."].includes(part));
}

function textOr(value: unknown, otherwise: string): string {
  return typeof value === "string" ? value : otherwise;
}
