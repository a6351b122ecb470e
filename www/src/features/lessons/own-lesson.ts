/** The lesson among the files of the editor's program: a student's attempt, or its author's copy. */

import { computed } from "@preact/signals";
import { isAttempt, isLessonFile } from "../../model/lesson-files.ts";
import { currentProgram, files, type SourceFile } from "../../model/program.ts";
import { carriesLesson } from "./carried.ts";
import { type Lesson, readLesson } from "./format.ts";
import { hashOf } from "./hash.ts";

export const isAuthoring = computed(() => carriesLesson.value && !isAttempt(files.value));

let attempted: { readonly parts: SourceFile[]; readonly lesson: Lesson } | undefined;

/** It changes with each of its author's edits, and with none of a student's. */
export const ownLesson = computed(() => {
  if (!carriesLesson.value) return undefined;
  if (isAuthoring.value) return readLesson("", currentProgram());
  const parts = files.value.filter(isLessonFile);
  const isSame = (part: SourceFile, at: number): boolean =>
    part.text === attempted?.parts[at]?.text;
  if (!attempted || parts.length !== attempted.parts.length || !parts.every(isSame))
    attempted = { parts, lesson: readLesson("", currentProgram()) };
  return attempted.lesson;
});

export function isOwn({ name }: Lesson): boolean {
  return name === "";
}

/** Tells a teacher whether an answer's link still has the lesson as it was set. */
export function codeOf({ source }: Lesson): string {
  const parts = source.files.map(({ name, text }) => `${name}\0${text}`).sort();
  return hashOf(parts.join("\0")).toString(16).padStart(8, "0");
}
