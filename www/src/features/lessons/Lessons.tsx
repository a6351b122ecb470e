import "./lessons.css";
import { Code, Link, TableOfContents, X } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { lesson as lessonName, narrowPane, turn } from "../../model/layout.ts";
import { Contents } from "./Contents.tsx";
import { chapterOf, findLesson, lessons } from "./catalogue.ts";
import type { Lesson } from "./format.ts";
import { LessonPage } from "./LessonPage.tsx";
import { addressOf } from "./tour.ts";

const NOTE_MILLISECONDS = 4000;

/** The guided tour. */
export function Lessons(): JSX.Element {
  const lesson = findLesson(lessonName.value);
  return (
    <>
      <div class="bar">
        {lesson ? (
          <LessonTools key={lesson.name} lesson={lesson} />
        ) : (
          <h2 class="bar-title spacer">Lessons</h2>
        )}
        {turn.value && (
          <button
            type="button"
            class="button"
            onClick={() => {
              narrowPane.value = "code";
            }}
          >
            <Code />
            Code
          </button>
        )}
        <IconButton label="Close the lessons" onPress={() => go(null)}>
          <X />
        </IconButton>
      </div>
      {lesson ? <LessonPage key={lesson.name} lesson={lesson} /> : <Contents />}
    </>
  );
}

function LessonTools({ lesson }: { readonly lesson: Lesson }): JSX.Element {
  const [note, setNote] = useState<string>();
  async function copy(): Promise<void> {
    setNote(await copyLink(lesson));
    setTimeout(() => setNote(undefined), NOTE_MILLISECONDS);
  }
  return (
    <>
      <IconButton label="All lessons" onPress={() => go("")}>
        <TableOfContents />
      </IconButton>
      <p class="lesson-place spacer" aria-live="polite">
        {note ?? (
          <>
            <strong>{chapterOf(lesson)?.title}</strong> {lessons.indexOf(lesson) + 1} of{" "}
            {lessons.length}
          </>
        )}
      </p>
      <IconButton label="Copy a link to this lesson" onPress={copy}>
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

/** Gives what to tell the reader. */
async function copyLink(lesson: Lesson): Promise<string> {
  try {
    await navigator.clipboard.writeText(addressOf(lesson));
    return "Link copied";
  } catch {
    return "Copy it from the address bar";
  }
}
