import "../ui/ui.css";
import "./shell.css";
import "./room.css";
import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { Console } from "../features/console/Console.tsx";
import { Editor } from "../features/editor/Editor.tsx";
import { DropZone } from "../features/files/DropZone.tsx";
import { FileBar } from "../features/files/FileBar.tsx";
import { Inspector } from "../features/inspector/Inspector.tsx";
import { Timeline } from "../features/timeline/Timeline.tsx";
import { step } from "../model/inspection.ts";
import { embedded, lesson, manualPlace, narrow, shownPane, turn } from "../model/layout.ts";
import { favoured, hasPin, maximised } from "../model/panes.ts";
import { activeFile, textOf } from "../model/program.ts";
import { lazy } from "../ui/lazy.tsx";
import { Split } from "../ui/Split.tsx";
import { CurrentLine } from "./CurrentLine.tsx";
import { Header } from "./Header.tsx";
import { Banners, Toast } from "./Messages.tsx";
import { Navigation } from "./Navigation.tsx";

const stepping = computed(() => step.value !== null);

const CODE_SHARES = { heap: 30, output: 68 };
/** While the output is favoured, the editor keeps about what its text needs. */
const editorShare = computed(() => {
  if (favoured.value !== "output") return undefined;
  const lines = textOf(activeFile.value)?.split("\n", 40).length ?? 0;
  return Math.min(50, 20 + 3 * lines);
});

const Pinned = lazy(async () => (await import("../features/inspector/pin/Pinned.tsx")).Pinned);
const Lessons = lazy(async () => (await import("../features/lessons/Lessons.tsx")).Lessons);
const Manual = lazy(async () => (await import("../features/manual/Manual.tsx")).Manual);

/**
 *     | lesson | editor  | heap, or the manual |
 *     |        | console | timeline            |
 *
 * A narrow screen shows one column at a time. One of middling width shows the lesson or the code.
 */
export function App(): JSX.Element {
  return (
    <div
      class="app"
      data-layout={narrow.value ? "narrow" : "wide"}
      data-shown={shownPane.value}
      data-turn={turn.value}
      data-crowded={(lesson.value !== null && !stepping.value) || undefined}
      data-maximised={maximised.value ?? undefined}
      data-embedded={embedded || undefined}
    >
      <Header />
      <Banners />
      <main>
        <Split
          label="Size of the lesson"
          direction="row"
          setting="lessonShare"
          first={
            lesson.value !== null && (
              <section class="pane" aria-label="Lesson">
                <Lessons />
              </section>
            )
          }
          second={
            <Split
              class="halves"
              label="Width of the code"
              direction="row"
              setting="codeShare"
              suggested={favoured.value && CODE_SHARES[favoured.value]}
              first={<CodeColumn />}
              second={<HeapColumn />}
            />
          }
        />
      </main>
      {narrow.value && !embedded && <Navigation />}
      {!embedded && <DropZone />}
    </div>
  );
}

function CodeColumn(): JSX.Element {
  return (
    <Split
      class="code-column"
      label="Height of the editor"
      direction="column"
      setting="editorShare"
      suggested={editorShare.value}
      first={
        <section class="pane" aria-label="Editor">
          <FileBar />
          <Editor />
          <Toast />
        </section>
      }
      second={<Console />}
    />
  );
}

function HeapColumn(): JSX.Element {
  return (
    <>
      <div class="pane heap-pane">
        {(narrow.value || maximised.value === "heap") && <CurrentLine />}
        <div class="heap-views">
          {hasPin.value && <Pinned />}
          <section class="heap" aria-label="Heap">
            <Inspector />
          </section>
        </div>
        <Timeline />
      </div>
      {manualPlace.value !== null && (
        <section class="pane" aria-label="Manual">
          <Manual />
        </section>
      )}
    </>
  );
}
