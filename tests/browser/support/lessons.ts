import { readdirSync, readFileSync } from "node:fs";
import { type Lesson, readLesson } from "../../../www/src/features/lessons/format.ts";

export const lessonsFolder = new URL("../../../lessons/", import.meta.url);

function read(path: string): string {
  return readFileSync(new URL(path, lessonsFolder), "utf8");
}

export const exerciseModule = read("exercise.ten");

/** A program of the files that a record has by name. */
export function programOf(texts: Record<string, string>) {
  return { files: Object.entries(texts).map(([name, text]) => ({ name, text })), input: "" };
}

export const chapters = JSON.parse(read("contents.json"));

export const lessons: Lesson[] = chapters
  .flatMap((chapter) => chapter.lessons)
  .map((name) => {
    const files = readdirSync(new URL(name, lessonsFolder));
    const texts = Object.fromEntries(files.map((file) => [file, read(`${name}/${file}`)]));
    return readLesson(name, programOf(texts));
  });

export function lessonNamed(name: string): Lesson {
  const lesson = lessons.find((candidate) => candidate.name === name);
  if (!lesson) throw new Error(`There is no lesson called ${name}`);
  return lesson;
}

/** The addresses of the links in a lesson's text. */
export function linksOf({ text, task }: Lesson): string[] {
  const links = `${text}\n${task}`.matchAll(/\]\(((?:[^()\s]|\([^()\s]*\))+)\)/g);
  return Array.from(links, ([, address]) => address);
}

export function withScript(program, change) {
  const [script, ...modules] = program.files;
  const text = change(script.text);
  if (text === script.text) throw new Error("The change leaves the script as it was");
  return { ...program, files: [{ ...script, text }, ...modules] };
}
