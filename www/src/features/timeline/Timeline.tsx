import "./timeline.css";
import { FastForward, Pause, Play, RedoDot, StepBack, StepForward } from "lucide-preact";
import type { JSX } from "preact";
import { endPlay } from "../../model/actions.ts";
import { step } from "../../model/inspection.ts";
import { moveForward, play, stepBack } from "../../model/moves.ts";
import { moment, phase, playing, runStatus } from "../../model/run.ts";
import { IconButton } from "../../ui/IconButton.tsx";
import { JumpMenu } from "./JumpMenu.tsx";
import { Slider } from "./Slider.tsx";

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
          <IconButton label="Go over calls" onClick={() => moveForward("Over")}>
            <RedoDot />
          </IconButton>
          <IconButton
            label={playing.value ? "Pause" : "Play"}
            onClick={playing.value ? endPlay : play}
          >
            {playing.value ? <Pause /> : <Play />}
          </IconButton>
          <IconButton label="Continue to a breakpoint" onClick={() => moveForward("ToBreakpoint")}>
            <FastForward />
          </IconButton>
          <JumpMenu />
        </div>
        <Slider />
      </div>
    </section>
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
