import { readdirSync, readFileSync } from "node:fs";
import { type Lesson, readLesson } from "../../../www/src/features/lessons/format.ts";

export const lessonsFolder = new URL("../../../lessons/", import.meta.url);

function read(path: string): string {
  return readFileSync(new URL(path, lessonsFolder), "utf8");
}

export const exerciseModule = read("exercise.ten");

export const lessons: Lesson[] = JSON.parse(read("contents.json"))
  .flatMap((chapter) => chapter.lessons)
  .map((name) => {
    const files = readdirSync(new URL(name, lessonsFolder));
    return readLesson(name, Object.fromEntries(files.map((it) => [it, read(`${name}/${it}`)])));
  });

export function lessonNamed(name: string): Lesson {
  const lesson = lessons.find((candidate) => candidate.name === name);
  if (!lesson) throw new Error(`There is no lesson called ${name}`);
  return lesson;
}

/** The addresses of the links in a lesson's text. */
export function linksOf({ text, task }: Lesson): string[] {
  const links = (text + task).matchAll(/\]\(((?:[^()\s]|\([^()\s]*\))+)\)/g);
  return Array.from(links, ([, address]) => address);
}
