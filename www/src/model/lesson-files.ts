/**
 * A lesson travels as a program with some more files, so links, drafts and downloads carry it as they
 * do any other. A student's attempt has one file more than the author's copy: the program as it was set.
 */

import { FILE_COUNT } from "./limits.ts";
import { MAIN_FILE, type Program, readProgram, type SourceFile, textOf } from "./program.ts";

export const TEXT_FILE = "lesson.md";
export const GOALS_FILE = "goals.ten";
export const SOLUTION_FILE = "solution.ten";
const STARTER_FILE = "lesson.starter.json";
const STARTER_VERSION = 1;

export function isLesson(files: readonly SourceFile[]): boolean {
  return [TEXT_FILE, GOALS_FILE].every((name) => textOf(name, files) !== undefined);
}

export function isAttempt(files: readonly SourceFile[]): boolean {
  return isLesson(files) && textOf(STARTER_FILE, files) !== undefined;
}

export function isLessonFile({ name }: SourceFile): boolean {
  return [TEXT_FILE, GOALS_FILE, SOLUTION_FILE, STARTER_FILE].includes(name);
}

/** What runs, with its script first: the first file, else `main.ten`, else the first in Ten. */
export function programFiles(files: readonly SourceFile[]): SourceFile[] {
  const own = files.filter((file) => !isLessonFile(file));
  const scripts = own.filter(({ name }) => name.endsWith(".ten"));
  const script = scripts.find((file) => file === files[0]) ??
    scripts.find(({ name }) => name === MAIN_FILE) ??
    scripts[0] ?? { name: MAIN_FILE, text: "" };
  return [script, ...own.filter((file) => file !== script)];
}

/** The files that have tabs. A student is not shown the goals and the solution. */
export function shownFiles(files: readonly SourceFile[]): readonly SourceFile[] {
  return isAttempt(files) ? files.filter((file) => !isLessonFile(file)) : files;
}

/** A lesson as a student gets it. Any other program is left as it is. */
export function asAttempt(program: Program): Program {
  if (!isLesson(program.files)) return program;
  const own = programFiles(program.files);
  const files = [...own, ...program.files.filter(isLessonFile)];
  if (files.length > FILE_COUNT) return program;
  if (!isAttempt(files) && files.length < FILE_COUNT) {
    const starter = { version: STARTER_VERSION, ...program, files: own };
    files.push({ name: STARTER_FILE, text: JSON.stringify(starter) });
  }
  return { ...program, files };
}

/** A lesson as its author has it, without any student's edits. */
export function asWritten(program: Program): Program {
  const starter = readStarter(textOf(STARTER_FILE, program.files)) ?? program;
  const parts = program.files.filter((file) => isLessonFile(file) && file.name !== STARTER_FILE);
  return { ...starter, files: [...programFiles(starter.files), ...parts] };
}

function readStarter(json = "null"): Program | null {
  try {
    return readProgram(JSON.parse(json));
  } catch {
    return null;
  }
}
