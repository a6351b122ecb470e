import "./timeline.css";
import { FastForward, Pause, Play, RedoDot, StepBack, StepForward } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { endPlay } from "../../model/actions.ts";
import { step } from "../../model/inspection.ts";
import { moveForward, play, stepBack } from "../../model/moves.ts";
import { moment, phase, playing, runStatus } from "../../model/run.ts";
import { JumpMenu } from "./JumpMenu.tsx";
import { Slider } from "./Slider.tsx";

interface ControlProps {
  readonly label: string;
  readonly onClick: () => void;
  readonly children: ComponentChildren;
}

/** The controls that move through a run. */
export function Timeline(): JSX.Element {
  const canGoBack = runStatus.value !== "idle" && step.value !== 1;
  return (
    <section class="timeline" aria-label="Timeline">
      <Story />
      <div class="timeline-controls">
        <div class="timeline-buttons">
          {/* Not `disabled`, which would drop the keyboard's focus on reaching the first step. */}
          <button
            type="button"
            class="button timeline-back"
            title="Step back"
            aria-disabled={!canGoBack}
            onClick={() => canGoBack && stepBack()}
          >
            <StepBack />
            <span>Step back</span>
          </button>
          <button type="button" class="button timeline-forward" onClick={() => moveForward("Into")}>
            <StepForward />
            Step
          </button>
          <Control label="Go over calls" onClick={() => moveForward("Over")}>
            <RedoDot />
          </Control>
          <Control
            label={playing.value ? "Pause" : "Play"}
            onClick={playing.value ? endPlay : play}
          >
            {playing.value ? <Pause /> : <Play />}
          </Control>
          <Control label="Continue to a breakpoint" onClick={() => moveForward("ToBreakpoint")}>
            <FastForward />
          </Control>
          <JumpMenu />
        </div>
        <Slider />
      </div>
    </section>
  );
}

function Control({ label, onClick, children }: ControlProps): JSX.Element {
  return (
    <button
      type="button"
      class="button quiet icon"
      aria-label={label}
      title={label}
      onClick={onClick}
    >
      {children}
    </button>
  );
}

/** What the last step did. Its code is between backquotes, so every other piece is code. */
function Story(): JSX.Element {
  const pieces = moment.value?.story.split("`") ?? [];
  return (
    <p
      class="timeline-story"
      role="status"
      aria-label="What changed"
      aria-live={playing.value ? "off" : "polite"}
      aria-busy={phase.value === "seeking"}
      tabIndex={pieces.length > 0 ? 0 : undefined}
    >
      {pieces.map((piece, at) => (at % 2 ? <code key={at}>{piece}</code> : piece))}
    </p>
  );
}
