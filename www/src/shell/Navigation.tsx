import { BookOpen, Code, GraduationCap, Network, Shapes } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { carriesLesson } from "../features/lessons/carried.ts";
import {
  lesson,
  manualPlace,
  narrow,
  narrowPane,
  OWN_LESSON,
  shownPane,
  turn,
} from "../model/layout.ts";
import { lazy } from "../ui/lazy.tsx";
import { Menu } from "../ui/Menu.tsx";

const ExampleList = lazy(
  async () => (await import("../features/examples/ExampleList.tsx")).ExampleList,
);

/** In the header, or on a narrow screen along the bottom. */
export function Navigation(): JSX.Element {
  const isLessonShown = narrow.value
    ? shownPane.value === "lesson"
    : lesson.value !== null && turn.value !== "code";
  function toggleLessons(): void {
    lesson.value = isLessonShown ? null : (lesson.value ?? (carriesLesson.value ? OWN_LESSON : ""));
    if (narrow.value) show("lesson");
    else narrowPane.value = "lesson";
  }
  return (
    <nav class="navigation" aria-label="Playground">
      {narrow.value && <PaneButtons />}
      <Menu label="Examples" icon={<Shapes />}>
        <ExampleList />
      </Menu>
      <Toggle
        label="Lessons"
        icon={<GraduationCap />}
        pressed={isLessonShown}
        onPress={toggleLessons}
      />
      <Toggle
        label="Manual"
        icon={<BookOpen />}
        pressed={manualPlace.value !== null}
        onPress={() => {
          manualPlace.value = manualPlace.value === null ? "" : null;
        }}
      />
    </nav>
  );
}

/** Chooses the half of the page that a narrow screen shows. */
export function PaneButtons(): JSX.Element {
  const shown = shownPane.value;
  return (
    <>
      <Toggle
        label="Code"
        icon={<Code />}
        pressed={shown === "code"}
        onPress={() => show("code")}
      />
      <Toggle
        label="Heap"
        icon={<Network />}
        pressed={shown === "heap"}
        onPress={() => show("heap")}
      />
    </>
  );
}

function show(pane: typeof narrowPane.value): void {
  narrowPane.value = pane;
  manualPlace.value = null;
}

interface ToggleProps {
  readonly label: string;
  readonly icon: ComponentChildren;
  readonly pressed: boolean;
  readonly onPress: () => void;
}

function Toggle({ label, icon, pressed, onPress }: ToggleProps): JSX.Element {
  return (
    <button type="button" class="button quiet toggle" aria-pressed={pressed} onClick={onPress}>
      {icon}
      <span>{label}</span>
    </button>
  );
}
