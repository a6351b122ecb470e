import { ArrowLeft, ArrowRight, CircleCheck, Target } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useCallback } from "preact/hooks";
import { lesson as lessonName } from "../../model/layout.ts";
import { Markdown } from "../manual/Markdown.tsx";
import { lessons } from "./catalogue.ts";
import { Exercise } from "./Exercise.tsx";
import { type Lesson, readSight } from "./format.ts";
import { LessonLink } from "./LessonLink.tsx";
import { isSolved, judgement, lessonInEditor, look, openLesson } from "./tour.ts";
import { useFocusIfLost } from "./useFocusIfLost.ts";

interface Props {
  readonly lesson: Lesson;
}

export function LessonPage({ lesson }: Props): JSX.Element {
  const page = useFocusIfLost();
  const ownLink = useCallback(
    (address: string, children: ComponentChildren) => {
      const sight = readSight(address);
      if (!sight) return undefined;
      const show = (): void => {
        if (lessonInEditor.value !== lesson) openLesson(lesson);
        look(lesson, sight);
      };
      return <Pointer onPress={show}>{children}</Pointer>;
    },
    [lesson],
  );
  return (
    <div class="lesson-page" ref={page} tabIndex={-1}>
      <div class="lesson-text">
        {lessonInEditor.value !== lesson && (
          <p class="lesson-notice">
            The editor holds another program.
            <button type="button" class="button" onClick={() => openLesson(lesson)}>
              Open the lesson's
            </button>
          </p>
        )}
        <Markdown text={lesson.text} ownLink={ownLink} />
        <Exercise lesson={lesson} ownLink={ownLink} />
      </div>
      <Footer
        lesson={lesson}
        onFindExercise={() => page.current?.querySelector<HTMLElement>(".exercise")?.focus()}
      />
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

function Footer({ lesson, onFindExercise }: Props & { onFindExercise(): void }): JSX.Element {
  const number = lessons.indexOf(lesson);
  const [previous, next] = [lessons[number - 1], lessons[number + 1]];
  const verdict = judgement.value?.lesson === lesson ? judgement.value : null;
  const solved = verdict !== null && isSolved(verdict);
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
      {next ? (
        <LessonLink lesson={next} class={onward} label="Next lesson">
          Next
          <ArrowRight />
        </LessonLink>
      ) : (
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
