import "./lessons.css";
import { Link, TableOfContents, X } from "lucide-preact";
import type { JSX } from "preact";
import { lesson as lessonName } from "../state/layout.ts";
import { showToast } from "../state/messages.ts";
import { Contents } from "./Contents.tsx";
import { chapterOf, findLesson, lessons } from "./catalogue.ts";
import type { Lesson } from "./format.ts";
import { LessonPage } from "./LessonPage.tsx";
import { addressOf } from "./tour.ts";

/** The guided tour. */
export function Lessons(): JSX.Element {
  const lesson = findLesson(lessonName.value);
  return (
    <>
      <div class="bar">
        {lesson ? <LessonTools lesson={lesson} /> : <h2 class="bar-title spacer">Lessons</h2>}
        <IconButton label="Close the lessons" onPress={() => go(null)}>
          <X />
        </IconButton>
      </div>
      {lesson ? <LessonPage key={lesson.name} lesson={lesson} /> : <Contents />}
    </>
  );
}

function LessonTools({ lesson }: { readonly lesson: Lesson }): JSX.Element {
  return (
    <>
      <IconButton label="All lessons" onPress={() => go("")}>
        <TableOfContents />
      </IconButton>
      <p class="lesson-place spacer">
        <strong>{chapterOf(lesson)?.title}</strong> {lessons.indexOf(lesson) + 1} of{" "}
        {lessons.length}
      </p>
      <IconButton label="Copy a link to this lesson" onPress={() => copyLink(lesson)}>
        <Link />
      </IconButton>
    </>
  );
}

interface IconButtonProps {
  readonly label: string;
  readonly onPress: () => void;
  readonly children: JSX.Element;
}

function IconButton({ label, onPress, children }: IconButtonProps): JSX.Element {
  return (
    <button
      type="button"
      class="button quiet icon"
      aria-label={label}
      title={label}
      onClick={onPress}
    >
      {children}
    </button>
  );
}

function go(name: "" | null): void {
  lessonName.value = name;
}

async function copyLink(lesson: Lesson): Promise<void> {
  try {
    await navigator.clipboard.writeText(addressOf(lesson));
    showToast({ text: "Copied a link to this lesson." });
  } catch {
    showToast({ text: `The clipboard refused the link, which is ${addressOf(lesson)}` });
  }
}
