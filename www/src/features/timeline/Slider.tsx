import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Overview } from "../../../../web/pkg/ten.js";
import { seek } from "../../model/actions.ts";
import { step } from "../../model/inspection.ts";
import { QUICK_RUN_MILLISECONDS } from "../../model/limits.ts";
import { countSteps } from "../../model/moves.ts";
import { overview, progress, runMilliseconds, runStatus } from "../../model/run.ts";

/** The whole run, with a tick at each event. Its last position is the end. */
export function Slider(): JSX.Element {
  const known = overview.value;
  const shown = (progress.value?.isCount === false ? progress.value.step : null) ?? step.value;
  // A run that has not ended has a position of its own, after the last step found.
  const last = Math.max((known?.steps ?? 0) + Number(!known?.isComplete), shown ?? 0, 2);
  const value = shown ?? (known ? last : runStatus.value === "idle" ? 1 : last);
  const caption = describe(shown, known);
  const isUncounted =
    !known &&
    shown === null &&
    !progress.value &&
    (runStatus.value === "stopped" ||
      (runStatus.value !== "running" && runMilliseconds.value >= QUICK_RUN_MILLISECONDS));
  return (
    <div class="timeline-slider">
      <div class="timeline-track" style={{ "--filled": (value - 1) / (last - 1) }}>
        {known && <Ticks overview={known} last={last} />}
        <input
          type="range"
          aria-label="Position in time"
          aria-valuetext={caption}
          min={1}
          max={last}
          value={value}
          disabled={!known}
          onInput={({ currentTarget: { valueAsNumber } }) =>
            seek(
              valueAsNumber < last || (!known?.isComplete && runStatus.value === "paused")
                ? valueAsNumber
                : null,
            )
          }
        />
      </div>
      {isUncounted && runStatus.value !== "idle" ? (
        <button type="button" class="button quiet" onClick={countSteps}>
          Load the timeline
        </button>
      ) : (
        <span class="timeline-position">{caption}</span>
      )}
    </div>
  );
}

function Ticks({ overview, last }: { overview: Overview; last: number }): JSX.Element {
  return useMemo(
    () => (
      <svg class="timeline-ticks" aria-hidden="true">
        {overview.marks.map(({ step, kind }) => {
          const x = `${(100 * (step - 1)) / (last - 1)}%`;
          return <line key={`${kind}${step}`} data-event={kind} x1={x} x2={x} y1="0" y2="100%" />;
        })}
      </svg>
    ),
    [overview, last],
  );
}

function describe(shown: number | null, known: Overview | null): string {
  const number = (count: number): string => count.toLocaleString("en");
  if (progress.value?.isCount) return `Counting: ${number(progress.value.step)}`;
  const total = known?.isComplete ? known.steps - 1 : null;
  if (shown === null || (total !== null && shown > total)) {
    if (total !== null) return `End of ${number(total)} ${total === 1 ? "step" : "steps"}`;
    return known ? `${number(known.steps)} so far` : "";
  }
  if (!known) return `Step ${number(shown)}`;
  const all = total === null ? `${number(Math.max(known.steps, shown))}+` : number(total);
  return `Step ${number(shown)} of ${all}`;
}
