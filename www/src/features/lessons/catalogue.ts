/** The lessons of the `lessons/` folder, in the order of the tour. */

import contents from "../../../../lessons/contents.json";
import type { Program } from "../../model/program.ts";
import { type Lesson, readLesson } from "./format.ts";

export { default as exerciseModule } from "../../../../lessons/exercise.ten?raw";

export interface Chapter {
  readonly title: string;
  readonly lessons: readonly Lesson[];
}

const sources = import.meta.glob<string>("./*/*", {
  base: "../../../../lessons",
  query: "?raw",
  import: "default",
  eager: true,
});

export const chapters: readonly Chapter[] = contents.map(({ title, lessons }) => ({
  title,
  lessons: lessons.map((name) => readLesson(name, folderOf(name))),
}));

export const lessons = chapters.flatMap((chapter) => chapter.lessons);

export function findLesson(name: string | null): Lesson | undefined {
  return lessons.find((lesson) => lesson.name === name);
}

export function chapterOf(lesson: Lesson): Chapter | undefined {
  return chapters.find((chapter) => chapter.lessons.includes(lesson));
}

function folderOf(name: string): Program {
  const prefix = `./${name}/`;
  const inside = Object.entries(sources).filter(([path]) => path.startsWith(prefix));
  const files = inside.map(([path, text]) => ({ name: path.slice(prefix.length), text }));
  return { files, input: "" };
}
