import { ArrowRight, Check, Plus } from "lucide-preact";
import type { JSX } from "preact";
import { courseFolder, lesson as lessonName, OWN_LESSON } from "../../model/layout.ts";
import { startNewLesson } from "./author/start.ts";
import { course, courseProblem, lessons } from "./catalogue.ts";
import type { Lesson } from "./format.ts";
import { LessonLink } from "./LessonLink.tsx";
import { ownLesson } from "./own-lesson.ts";
import { progressOf } from "./progress.ts";
import { Quoted } from "./Quoted.tsx";
import { useFocusIfLost } from "./useFocusIfLost.ts";

export function Contents(): JSX.Element {
  const page = useFocusIfLost();
  const all = lessons.value;
  const solved = all.filter(({ name }) => progressOf(name).solved).length;
  const next = lessonToGoOnWith(all);
  return (
    <div class="lesson-page" ref={page} tabIndex={-1}>
      <div class="tour-welcome">
        <Notices />
        {course.value?.about && <p>{course.value.about}</p>}
        <div class="tour-buttons">
          {next && <GoOn lesson={next} />}
          <button type="button" class="button" onClick={startNewLesson}>
            <Plus />
            New lesson
          </button>
        </div>
        {all.length > 0 && (
          <label class="tour-progress">
            <progress value={solved} max={all.length} />
            {solved} of {all.length} solved
          </label>
        )}
      </div>
      {course.value?.chapters.map(({ title, lessons }) => (
        <div class="chapter">
          {title && <h3>{title}</h3>}
          <ol>
            {lessons.map((lesson) => (
              <Entry key={lesson.name} lesson={lesson} />
            ))}
          </ol>
        </div>
      ))}
      {courseFolder !== null && (
        <p class="tour-welcome">
          <a href="?lesson">The playground's own lessons</a>
        </p>
      )}
    </div>
  );
}

function Notices(): JSX.Element {
  return (
    <>
      {courseProblem.value && (
        <p class="lesson-notice" role="alert">
          <span>
            <Quoted
              text={`The course \`${courseFolder}\` could not be opened. ${courseProblem.value}`}
            />
          </span>
        </p>
      )}
      {!course.value && !courseProblem.value && <p class="muted">Fetching the course…</p>}
      {course.value && lessonName.value && (
        <p class="lesson-notice">There is no lesson at that address.</p>
      )}
      {ownLesson.value && (
        <p class="lesson-notice">
          <span>
            The editor holds “<Quoted text={ownLesson.value.title} />
            ”.
          </span>
          <button
            type="button"
            class="button"
            onClick={() => {
              lessonName.value = OWN_LESSON;
            }}
          >
            Go back to it
          </button>
        </p>
      )}
    </>
  );
}

function GoOn({ lesson }: { readonly lesson: Lesson }): JSX.Element {
  const hasBegun = lessons.value.some(({ name }) => progressOf(name).openedAt > 0);
  return (
    <LessonLink lesson={lesson} class="button primary">
      {hasBegun ? `Go on with lesson ${lessons.value.indexOf(lesson) + 1}` : "Start the tour"}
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
          {solved ? <Check /> : lessons.value.indexOf(lesson) + 1}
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
function lessonToGoOnWith(lessons: readonly Lesson[]): Lesson | undefined {
  const times = lessons.map(({ name }) => progressOf(name).openedAt);
  const last = times.indexOf(Math.max(...times));
  return [...lessons.slice(last), ...lessons].find(({ name }) => !progressOf(name).solved);
}
