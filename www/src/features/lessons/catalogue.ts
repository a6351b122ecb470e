/** The page's course: the lessons of the `lessons/` folder, or a teacher's that the address names. */

import { computed, signal } from "@preact/signals";
import contents from "../../../../lessons/contents.json";
import { courseFolder } from "../../model/layout.ts";
import { inMebibytes, LINK_UNPACKED_BYTES } from "../../model/limits.ts";
import type { Program } from "../../model/program.ts";
import { assistant } from "../../runtime/client.ts";
import { withPlainLineEnds } from "../files/open.ts";
import { type Chapter, type Course, readCourse } from "./course.ts";
import { type Lesson, readLesson } from "./format.ts";

export { default as exerciseModule } from "../../../../lessons/exercise.ten?raw";

const sources = import.meta.glob<string>("./*/*", {
  base: "../../../../lessons",
  query: "?raw",
  import: "default",
  eager: true,
});

/** Null while a teacher's course is on its way, or if it could not be read. */
export const course = signal<Course | null>(courseFolder === null ? ourCourse() : null);
/** Why it could not, with code between backquotes. */
export const courseProblem = signal<string | null>(null);

export const lessons = computed(
  () => course.value?.chapters.flatMap((chapter) => chapter.lessons) ?? [],
);

export function findLesson(name: string | null): Lesson | undefined {
  return lessons.value.find((lesson) => lesson.name === name);
}

export function chapterOf(lesson: Lesson): Chapter | undefined {
  return course.value?.chapters.find((chapter) => chapter.lessons.includes(lesson));
}

/** The address of the teacher's folder, unless it is on another host. */
export function courseAddress(): URL | undefined {
  try {
    const address = new URL(`${courseFolder}/`.replace(/\/+$/, "/"), location.href);
    return address.origin === location.origin ? address : undefined;
  } catch {
    return undefined;
  }
}

function ourCourse(): Course {
  return {
    title: "Lessons",
    about: `Learn Ten, and then look inside its memory. Each lesson is a small program, a few
      paragraphs and one thing to put right.`,
    chapters: contents.map(({ title, lessons }) => ({
      title,
      lessons: lessons.map((name) => readLesson(name, folderOf(name))),
    })),
  };
}

function folderOf(name: string): Program {
  const prefix = `./${name}/`;
  const inside = Object.entries(sources).filter(([path]) => path.startsWith(prefix));
  const files = inside.map(([path, text]) => ({ name: path.slice(prefix.length), text }));
  return { files, input: "" };
}

async function fetchText(path: string): Promise<string | undefined> {
  const folder = courseAddress();
  if (!folder) throw new Error("A course has to be in a folder on the same host as this page.");
  const address = new URL(path.split("/").map(encodeURIComponent).join("/"), folder);
  const response = await fetch(address, { cache: "no-cache" }).catch(() => {
    throw new Error(`\`${path}\` could not be fetched. Check your connection and reload the page.`);
  });
  // For a missing file, some hosts refuse access and some send their front page.
  const isPage = response.headers.get("Content-Type")?.startsWith("text/html");
  if ([403, 404].includes(response.status) || (response.ok && isPage)) return undefined;
  if (!response.ok) throw new Error(`Fetching \`${path}\` gave status ${response.status}.`);
  const bytes = new Uint8Array(await response.arrayBuffer());
  if (bytes.length > LINK_UNPACKED_BYTES)
    throw new Error(`\`${path}\` is over the limit of ${inMebibytes(LINK_UNPACKED_BYTES)}.`);
  const text = await assistant.request("decodeFile", bytes);
  if (path.endsWith(".md")) return text.replace(/\r\n?/g, "\n");
  return path.endsWith(".ten") ? withPlainLineEnds(text) : text;
}

if (courseFolder !== null) {
  readCourse(fetchText).then(
    (read) => {
      course.value = read;
    },
    (error: Error) => {
      courseProblem.value = error.message;
    },
  );
}
