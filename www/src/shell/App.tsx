import "./shell.css";
import type { JSX } from "preact";
import { Inspector } from "../inspector/Inspector.tsx";
import { lesson } from "../state/layout.ts";
import { Timeline } from "../timeline/Timeline.tsx";
import { lazy } from "../ui/lazy.tsx";

const Lessons = lazy(async () => (await import("../lessons/Lessons.tsx")).Lessons);

export function App(): JSX.Element {
  return (
    <main class="workspace">
      {lesson.value !== null && (
        <section class="pane" aria-label="Lesson">
          <Lessons />
        </section>
      )}
      <div class="pane">
        <section class="heap" aria-label="Heap">
          <Inspector />
        </section>
        <Timeline />
      </div>
    </main>
  );
}
