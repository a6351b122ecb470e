import type { ComponentChildren, JSX } from "preact";
import type { Lesson } from "./format.ts";
import { addressOf, openLesson } from "./tour.ts";

interface Props {
  readonly lesson: Lesson;
  readonly class?: string;
  readonly label?: string;
  readonly children: ComponentChildren;
}

/** A real link, which can be copied or opened in a new tab. A plain click needs no reload. */
export function LessonLink({ lesson, label, children, ...rest }: Props): JSX.Element {
  function onClick(event: MouseEvent): void {
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    openLesson(lesson);
  }
  return (
    <a
      class={rest.class}
      href={addressOf(lesson)}
      aria-label={label}
      title={label}
      onClick={onClick}
    >
      {children}
    </a>
  );
}
