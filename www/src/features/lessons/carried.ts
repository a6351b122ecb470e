/** Opens the lesson that a program carries among its files. This much of the lessons is in the first load. */

import { batch, computed, effect } from "@preact/signals";
import { embedded, lesson, narrowPane, OWN_LESSON } from "../../model/layout.ts";
import { isLesson } from "../../model/lesson-files.ts";
import { files, programsOpened } from "../../model/program.ts";

export const carriesLesson = computed(() => isLesson(files.value));

export function showCarriedLessons(): void {
  if (embedded) return;
  // An address that asks for a lesson comes before the draft that the page starts with.
  const ignored = lesson.value !== null && location.hash === "" ? programsOpened.value : undefined;
  effect(() => {
    if (carriesLesson.value && programsOpened.value !== ignored) {
      batch(() => {
        lesson.value = OWN_LESSON;
        narrowPane.value = "lesson";
      });
    } else if (!carriesLesson.value && lesson.peek() === OWN_LESSON) {
      lesson.value = null;
    }
  });
}
