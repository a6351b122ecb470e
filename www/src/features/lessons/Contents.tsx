import { ArrowRight, Check } from "lucide-preact";
import type { JSX } from "preact";
import { lesson as lessonName } from "../../model/layout.ts";
import { chapters, lessons } from "./catalogue.ts";
import type { Lesson } from "./format.ts";
import { LessonLink } from "./LessonLink.tsx";
import { progressOf } from "./progress.ts";
import { Quoted } from "./Quoted.tsx";
import { useFocusIfLost } from "./useFocusIfLost.ts";

export function Contents(): JSX.Element {
  const page = useFocusIfLost();
  const solved = lessons.filter(({ name }) => progressOf(name).solved).length;
  const next = lessonToGoOnWith();
  return (
    <div class="lesson-page" ref={page} tabIndex={-1}>
      <div class="tour-welcome">
        {lessonName.value && <p class="lesson-notice">There is no lesson at that address.</p>}
        <p>
          Learn Ten, and then look inside its memory. Each lesson is a small program, a few
          paragraphs and one thing to put right.
        </p>
        {next && <GoOn lesson={next} />}
        <label class="tour-progress">
          <progress value={solved} max={lessons.length} />
          {solved} of {lessons.length} solved
        </label>
      </div>
      {chapters.map(({ title, lessons }) => (
        <div key={title} class="chapter">
          <h3>{title}</h3>
          <ol>
            {lessons.map((lesson) => (
              <Entry key={lesson.name} lesson={lesson} />
            ))}
          </ol>
        </div>
      ))}
    </div>
  );
}

function GoOn({ lesson }: { readonly lesson: Lesson }): JSX.Element {
  const hasBegun = lessons.some(({ name }) => progressOf(name).openedAt > 0);
  return (
    <LessonLink lesson={lesson} class="button primary">
      {hasBegun ? `Go on with lesson ${lessons.indexOf(lesson) + 1}` : "Start the tour"}
      <ArrowRight />
    </LessonLink>
  );
}

function Entry({ lesson }: { readonly lesson: Lesson }): JSX.Element {
  const { solved } = progressOf(lesson.name);
  return (
    <li>
      <LessonLink lesson={lesson} class="chapter-entry">
        <span class="lesson-number" data-solved={solved || undefined} aria-hidden="true">
          {solved ? <Check /> : lessons.indexOf(lesson) + 1}
        </span>
        <span class="menu-text">
          <span>
            <Quoted text={lesson.title} />
            {solved && <span class="visually-hidden"> (solved)</span>}
          </span>
          <small>{lesson.about}</small>
        </span>
      </LessonLink>
    </li>
  );
}

/** The first unsolved lesson from the one that was last opened, going round at the end. */
function lessonToGoOnWith(): Lesson | undefined {
  const times = lessons.map(({ name }) => progressOf(name).openedAt);
  const last = times.indexOf(Math.max(...times));
  return [...lessons.slice(last), ...lessons].find(({ name }) => !progressOf(name).solved);
}
