import {
  ArrowUpFromDot,
  ChevronFirst,
  ChevronLast,
  ChevronLeft,
  ChevronRight,
  Zap,
} from "lucide-preact";
import type { JSX } from "preact";
import type { EventKind } from "../../../../web/pkg/ten.js";
import { seek } from "../../model/actions.ts";
import { step } from "../../model/inspection.ts";
import { moveForward, stepsPerSecond, toEvent } from "../../model/moves.ts";
import { overview, runStatus } from "../../model/run.ts";
import { Menu, MenuItem } from "../../ui/Menu.tsx";

const EVENTS: readonly [EventKind | undefined, string][] = [
  [undefined, "Any event"],
  ["keyAdded", "Key added"],
  ["recordGrown", "Array grown"],
  ["mapGrown", "Map grown"],
  ["separation", "Separation"],
  ["slotRecycled", "Slot recycled"],
  ["collection", "Collection"],
];

const SPEEDS: readonly [number, string][] = [
  [1, "Slow"],
  [2, "Normal"],
  [10, "Fast"],
];

export function JumpMenu(): JSX.Element {
  const toStart = (): void => (runStatus.value === "idle" ? moveForward("Into") : seek(1));
  return (
    <Menu label="Jump" icon={<Zap />}>
      <MenuItem icon={<ChevronFirst />} label="To the start" onSelect={toStart} />
      <MenuItem
        icon={<ArrowUpFromDot />}
        label="Out of this call"
        onSelect={() => moveForward("Out")}
      />
      <MenuItem icon={<ChevronLast />} label="To the end" onSelect={() => seek(null)} />
      <hr />
      {EVENTS.map(([kind, label]) => (
        <EventRow key={label} kind={kind} label={label} />
      ))}
      <hr />
      <label class="timeline-menu-row">
        <span class="spacer">Speed of play</span>
        <select
          class="field"
          value={stepsPerSecond.value}
          onChange={({ currentTarget }) => {
            stepsPerSecond.value = Number(currentTarget.value);
          }}
        >
          {SPEEDS.map(([speed, name]) => (
            <option key={name} value={speed}>
              {name}
            </option>
          ))}
        </select>
      </label>
    </Menu>
  );
}

/** The menu stays open, so that one event after another can be visited. */
function EventRow({ kind, label }: { kind?: EventKind; label: string }): JSX.Element {
  const known = overview.value;
  const counts = known?.events.filter((events) => !kind || events.kind === kind) ?? [];
  const total = counts.reduce((sum, { count }) => sum + count, 0);
  // From the end, the next event is the first. What has not been counted may hold any.
  const isOpen = !known?.isComplete && runStatus.value !== "idle";
  const hasNext = isOpen || counts.some(({ lastStep }) => lastStep > (step.value ?? 0));
  const hasPrevious = known
    ? counts.some(({ firstStep }) => firstStep < (step.value ?? known.steps))
    : isOpen;
  const arrow = (direction: "next" | "previous", isPossible: boolean): JSX.Element => (
    <button
      type="button"
      class="button quiet icon"
      aria-label={`${label}: ${direction}`}
      aria-disabled={!isPossible}
      onClick={() => isPossible && toEvent(direction, kind)}
    >
      {direction === "next" ? <ChevronRight /> : <ChevronLeft />}
    </button>
  );
  return (
    <div class="timeline-menu-row">
      <span class="timeline-swatch" data-event={kind} />
      <span class="spacer">{label}</span>
      {known && <span class="muted">{total.toLocaleString("en")}</span>}
      {arrow("previous", hasPrevious)}
      {arrow("next", hasNext)}
    </div>
  );
}
