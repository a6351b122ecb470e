import "./lessons.css";
import { Code, Link, Pencil, TableOfContents, X } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { lesson as lessonName, narrow, narrowPane, turn } from "../../model/layout.ts";
import { encodeLink, LinkError } from "../../model/link.ts";
import { IconButton } from "../../ui/IconButton.tsx";
import { MaximiseButton } from "../../ui/MaximiseButton.tsx";
import { saveEdits } from "../drafts/autosave.ts";
import { pageAddress, setFragment } from "../share/history.ts";
import { AuthorPage } from "./author/AuthorPage.tsx";
import { editCopy } from "./author/start.ts";
import { Contents } from "./Contents.tsx";
import { chapterOf, course, lessons } from "./catalogue.ts";
import type { Lesson } from "./format.ts";
import { LessonPage } from "./LessonPage.tsx";
import { codeOf, isAuthoring, isOwn } from "./own-lesson.ts";
import { addressOf, shownLesson } from "./tour.ts";

const NOTE_MILLISECONDS = 4000;

/** The list of lessons, one of them, or the author's side of one. */
export function Lessons(): JSX.Element {
  const lesson = shownLesson.value;
  const Page = lesson && isBeingWritten(lesson) ? AuthorPage : LessonPage;
  return (
    <>
      <div class="bar">
        {lesson ? (
          <LessonTools key={lesson.name} lesson={lesson} />
        ) : (
          <h2 class="bar-title lesson-place spacer">{course.value?.title ?? "Lessons"}</h2>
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
        {!narrow.value && <MaximiseButton pane="lesson" />}
        <IconButton label="Close the lessons" onClick={() => go(null)}>
          <X />
        </IconButton>
      </div>
      {lesson ? <Page key={lesson.name} lesson={lesson} /> : <Contents />}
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
      <IconButton label="All lessons" onClick={() => go("")}>
        <TableOfContents />
      </IconButton>
      <p class="lesson-place spacer" aria-live="polite">
        {note ?? <Place lesson={lesson} />}
      </p>
      {!isBeingWritten(lesson) && (
        <IconButton label="Edit a copy" onClick={() => editCopy(lesson.source)}>
          <Pencil />
        </IconButton>
      )}
      <IconButton label="Copy a link to this lesson" onClick={copy}>
        <Link />
      </IconButton>
    </>
  );
}

function Place({ lesson }: { readonly lesson: Lesson }): JSX.Element {
  if (isOwn(lesson)) {
    // The code changes with each of the author's keys, which is not worth announcing.
    return (
      <span
        aria-live="off"
        title="The lesson's code. An answer's link has the same, unless the lesson was altered."
      >
        <strong>{isAuthoring.value ? "Your lesson" : "Lesson"}</strong> {codeOf(lesson)}
      </span>
    );
  }
  return (
    <>
      <strong>{chapterOf(lesson)?.title || course.value?.title}</strong>{" "}
      {lessons.value.indexOf(lesson) + 1} of {lessons.value.length}
    </>
  );
}

function isBeingWritten(lesson: Lesson): boolean {
  return isOwn(lesson) && isAuthoring.value;
}

function go(name: "" | null): void {
  lessonName.value = name;
}

/** The link has the lesson as it was set, without any answer. Gives what to tell the reader. */
async function copyLink(lesson: Lesson): Promise<string> {
  try {
    const fragment = isOwn(lesson) && encodeLink({ program: lesson.source });
    if (fragment && isAuthoring.value) {
      saveEdits();
      setFragment(fragment);
    }
    await navigator.clipboard.writeText(
      fragment ? `${pageAddress()}#${fragment}` : addressOf(lesson),
    );
    return "Link copied";
  } catch (error) {
    if (error instanceof LinkError) return "Too large for a link";
    return isOwn(lesson) && !isAuthoring.value
      ? "The clipboard refused"
      : "Copy it from the address bar";
  }
}
