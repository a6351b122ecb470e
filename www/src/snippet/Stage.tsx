/** What a snippet shows once it has run: its output, its drawing and a view of its heap. */

import { StepBack, StepForward } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { WithCode } from "../features/editor/WithCode.tsx";
import { withLogic } from "../features/inspector/logic/withLogic.tsx";
import { VIEWS } from "../features/inspector/views.ts";
import { hasPicture } from "../features/picture/follow.ts";
import { supplyInput } from "../model/actions.ts";
import { heapVersion, step } from "../model/inspection.ts";
import { moveForward, stepBack } from "../model/moves.ts";
import { failure, moment, phase, ranProgram, replayedOutput } from "../model/run.ts";
import { blocks, tail } from "../model/transcript.ts";
import { lazy } from "../ui/lazy.tsx";

const Picture = lazy(async () => (await import("../features/picture/Picture.tsx")).Picture);
const WholeDiagram = withLogic(
  lazy(async () => (await import("./WholeDiagram.tsx")).WholeDiagram),
  "whole",
);

export function Log(): JSX.Element {
  const text = useRef<HTMLDivElement>(null);
  const passages = replayedOutput.value ?? [
    ...blocks.value.flatMap((block) => block.passages),
    ...tail.value,
  ];
  useLayoutEffect(() => {
    const log = text.current?.parentElement;
    log?.scrollTo(0, log.scrollHeight);
  });
  return (
    <div ref={text}>
      {passages.map(({ stream, text, style }, at) => (
        <span key={at} class={`output-${stream}`} style={style}>
          {text}
        </span>
      ))}
    </div>
  );
}

export function Stage({ view, hasFocus }: { view?: string; hasFocus(): boolean }): JSX.Element {
  const hasHeap = ranProgram.value && heapVersion.value > 0 && !failure.value?.isBeforeStart;
  return (
    <>
      {phase.value === "waiting" && <Prompt hasFocus={hasFocus} />}
      {hasPicture.value && <Picture />}
      {view !== undefined && view !== "none" && hasHeap && <Heap view={view} />}
    </>
  );
}

/** It never takes the focus from another part of the page. */
function Prompt({ hasFocus }: { hasFocus(): boolean }): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    if (hasFocus()) field.current?.focus({ preventScroll: true });
  }, [hasFocus]);
  function send(event: Event, isLast: boolean): void {
    event.preventDefault();
    const line = field.current?.value ?? "";
    supplyInput(isLast && line === "" ? null : line, isLast);
  }
  return (
    <form class="steps" onSubmit={(event) => send(event, false)}>
      <input ref={field} class="field" aria-label="Input" autocapitalize="off" spellcheck={false} />
      <button type="submit" class="button">
        Send
      </button>
      <button type="button" class="button quiet" onClick={(event) => send(event, true)}>
        End input
      </button>
    </form>
  );
}

function Heap({ view }: { view: string }): JSX.Element {
  const View = view === "diagram" ? WholeDiagram : VIEWS.find(({ id }) => id === view)?.Component;
  if (!View) {
    const names = VIEWS.map(({ id }) => id).join(", ");
    return <p class="empty">The snippet's view must be one of: {names}.</p>;
  }
  return (
    <section aria-label="Heap">
      <div class="steps">
        <button
          type="button"
          class="button"
          aria-disabled={step.value === 1}
          onClick={() => step.value !== 1 && stepBack()}
        >
          <StepBack /> Step back
        </button>
        <button type="button" class="button" onClick={() => moveForward("Into")}>
          <StepForward /> Step
        </button>
        <p aria-live="polite">
          <WithCode text={moment.value?.story ?? ""} />
        </p>
      </div>
      <div class="heap-view">
        <View />
      </div>
    </section>
  );
}
