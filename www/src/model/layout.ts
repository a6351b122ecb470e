/** Which parts of the page are open. */

import { computed, signal } from "@preact/signals";
import { settings } from "./settings.ts";

const query = new URLSearchParams(globalThis.location?.search);

/** Punctuation that a link has picked up from the sentence around it. */
const SENTENCE_END = /(?<=[\p{L}\p{N}/])[^\p{L}\p{N}/]+$/u;

/** Whether this is the compact page for an iframe. */
export const embedded = query.has("embed");

/** The folder of a teacher's course, which takes the place of our lessons. */
export const courseFolder = query.get("course")?.replace(SENTENCE_END, "") || null;

/** In place of a name, for the lesson among the files of the editor's program. */
export const OWN_LESSON = "/";

/** The open lesson's name, "" for the list of lessons, or null while the tour is closed. */
export const lesson = signal(embedded ? null : lessonInAddress());

export function lessonInAddress(): string | null {
  const name = new URLSearchParams(globalThis.location?.search).get("lesson");
  return name?.replace(SENTENCE_END, "") ?? (courseFolder && "");
}

/** The query that opens a lesson of the course, or with "" their list. */
export function lessonQuery(name: string | null): string {
  if (name === null || name === OWN_LESSON) return "";
  const course: Record<string, string> = courseFolder === null ? {} : { course: courseFolder };
  return `?${new URLSearchParams({ ...course, lesson: name })}`.replaceAll("%2F", "/");
}

/** The open page of the manual, as `name` or `name#heading`, or null while it is closed. */
export const manualPlace = signal<string | null>(null);

/** The column that the user last chose on a narrow screen. */
export const narrowPane = signal<"lesson" | "code" | "heap">("lesson");

/** What a narrow screen shows. */
export const shownPane = computed(() => {
  if (manualPlace.value !== null) return "manual";
  return narrowPane.value === "lesson" && lesson.value === null ? "code" : narrowPane.value;
});

export const windowWidth = signal(0);

/** The window's width in pixels of the normal text size. */
const room = computed(() => windowWidth.value / (settings.value.presentation ? 1.375 : 1));

/** Whether there is no room for the code and the heap side by side. */
export const narrow = computed(() => room.value < (embedded ? 620 : 740));

/** Which of the lesson and the code is beside the heap, if there is room for only one of them. */
export const turn = computed(() => {
  if (narrow.value || room.value >= 1000 || lesson.value === null) return undefined;
  return narrowPane.value === "lesson" ? "lesson" : "code";
});
