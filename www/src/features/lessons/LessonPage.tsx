import { ArrowLeft, ArrowRight, CircleCheck, Target } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useCallback } from "preact/hooks";
import { lesson as lessonName } from "../../model/layout.ts";
import { Markdown } from "../manual/Markdown.tsx";
import { findLesson, lessons } from "./catalogue.ts";
import { Exercise } from "./Exercise.tsx";
import type { Verdict } from "./examine.ts";
import { isSolved } from "./examiner.ts";
import { Faults } from "./Faults.tsx";
import { type Lesson, readSight } from "./format.ts";
import { LessonLink } from "./LessonLink.tsx";
import { isOwn } from "./own-lesson.ts";
import { judgement, lessonInEditor, look, openLesson } from "./tour.ts";
import { useFocusIfLost } from "./useFocusIfLost.ts";

interface Props {
  readonly lesson: Lesson;
}

export function LessonPage({ lesson }: Props): JSX.Element {
  const page = useFocusIfLost();
  const isInEditor = lessonInEditor.value === lesson;
  const verdict = isInEditor && judgement.value?.lesson === lesson ? judgement.value : null;
  return (
    <div class="lesson-page" ref={page} tabIndex={-1}>
      <LessonText lesson={lesson} verdict={verdict}>
        {!isInEditor && (
          <p class="lesson-notice">
            The editor holds another program.
            <button type="button" class="button" onClick={() => openLesson(lesson)}>
              Open the lesson's
            </button>
          </p>
        )}
        <Faults faults={[...lesson.faults, ...(verdict?.fault ? [verdict.fault] : [])]} />
      </LessonText>
      <Footer
        lesson={lesson}
        solved={verdict !== null && isSolved(verdict)}
        onFindExercise={() => page.current?.querySelector<HTMLElement>(".exercise")?.focus()}
      />
    </div>
  );
}

interface TextProps extends Props {
  readonly verdict: Verdict | null;
  /** Notices, which go above the text. */
  readonly children?: ComponentChildren;
}

export function LessonText({ lesson, verdict, children }: TextProps): JSX.Element {
  const ownLink = useCallback(
    (address: string, words: ComponentChildren) => {
      const other = isOwn(lesson)
        ? undefined
        : findLesson(/^\?lesson=(.+)/.exec(address)?.[1] ?? null);
      if (other) return <LessonLink lesson={other}>{words}</LessonLink>;
      const sight = readSight(address);
      if (!sight) return undefined;
      const show = (): void => {
        if (lessonInEditor.value !== lesson) openLesson(lesson);
        look(lesson, sight);
      };
      return <Pointer onPress={show}>{words}</Pointer>;
    },
    [lesson],
  );
  return (
    <div class="lesson-text">
      {children}
      <Markdown text={lesson.text} ownLink={ownLink} />
      <Exercise lesson={lesson} verdict={verdict} ownLink={ownLink} />
    </div>
  );
}

interface PointerProps {
  readonly onPress: () => void;
  readonly children: ComponentChildren;
}

/** Words that point into the heap views. A link, as a button cannot break across lines. */
function Pointer({ onPress, children }: PointerProps): JSX.Element {
  function onClick(event: MouseEvent): void {
    event.preventDefault();
    onPress();
  }
  return (
    <a
      class="lesson-pointer"
      href={location.search}
      title="Show this in the heap"
      onClick={onClick}
    >
      {children}
    </a>
  );
}

interface FooterProps extends Props {
  readonly solved: boolean;
  readonly onFindExercise: () => void;
}

function Footer({ lesson, solved, onFindExercise }: FooterProps): JSX.Element {
  const number = lessons.value.indexOf(lesson);
  const [previous, next] = isOwn(lesson)
    ? []
    : [lessons.value[number - 1], lessons.value[number + 1]];
  const onward = solved ? "button primary" : "button";
  return (
    <nav class="lesson-footer" aria-label="Tour">
      {previous && (
        <LessonLink lesson={previous} class="button icon" label="Previous lesson">
          <ArrowLeft />
        </LessonLink>
      )}
      <button
        type="button"
        class="button quiet lesson-standing"
        data-solved={solved || undefined}
        title="Go to the exercise"
        onClick={onFindExercise}
      >
        {solved ? <CircleCheck /> : <Target />}
        {solved ? "Solved" : "Exercise"}
      </button>
      {next && (
        <LessonLink lesson={next} class={onward} label="Next lesson">
          Next
          <ArrowRight />
        </LessonLink>
      )}
      {!next && !isOwn(lesson) && (
        <button
          type="button"
          class={onward}
          onClick={() => {
            lessonName.value = "";
          }}
        >
          Finish
        </button>
      )}
    </nav>
  );
}
