/**
 * Moves the replay of the last script, one slice for each request.
 *
 * While a step is shown, the run itself is held. It goes on only to ask for input that the replay
 * needs, and when the timeline is left.
 */

import { type Machine, type Moment, Move } from "../../../web/pkg/ten.js";
import type { Breakpoint } from "../model/program.ts";
import type { Journey, OutputUpdate } from "../model/run-protocol.ts";
import { byteOffset } from "./offsets.ts";
import { runs } from "./run.worker.ts";
import { handle } from "./serve.ts";
import { session } from "./session.ts";

export const FUEL = 20_000;
const SLICE_MILLISECONDS = 16;
/** How long to look ahead in a script that may never end: about a second. */
const LOOK_AHEAD_SLICES = 60;

/** The page keeps the replay's output until it gets another. */
let sentOutput: OutputUpdate | undefined;
let slicesAhead = 0;

/** Repeats `work` until it says that it is done or the slice is over, and tells which. */
export function isDoneInSlice(work: () => boolean): boolean {
  const deadline = performance.now() + SLICE_MILLISECONDS;
  do {
    if (work()) return true;
  } while (performance.now() < deadline);
  return false;
}

function setOut(machine: Machine, journey: Journey): void {
  if ("subject" in journey) {
    machine.travelBack(journey.from, journey.subject, journey.move === "ToMaking");
    return;
  }
  for (const breakpoint of journey.breakpoints ?? []) addBreakpoint(machine, breakpoint);
  machine.travel(journey.from, Move[journey.move], journey.event ?? "");
}

function addBreakpoint(machine: Machine, { file, line }: Breakpoint): void {
  const text = session.textOf(file) ?? "";
  const lines = text.split("\n", line);
  if (lines.length < line) return;
  const end = lines.reduce((sum, { length }) => sum + length + 1, 0);
  const start = end - 1 - (lines.at(-1)?.length ?? 0);
  machine.addBreakpoint(file, byteOffset(text, start), byteOffset(text, end));
}

function leaveReplay(): void {
  session.leaveReplay();
  runs.latest?.release();
}

function endAtStep(): OutputUpdate | undefined {
  const output = session.playing("shown") && session.replayer?.output.whole;
  return session.endAtShownStep() ? output : undefined;
}

handle("travel", ({ journey, withOutput }) => {
  const { replayer } = session;
  if (!replayer) return null;
  runs.latest?.hold(runs.latest === runs.script ? endAtStep : undefined);
  const machine = replayer.as("shown");
  if (journey) setOut(machine, journey);
  let moment: Moment | undefined;
  isDoneInSlice(() => {
    moment = replayer.travel(FUEL);
    return moment !== undefined;
  });
  const step = machine.replaySteps;
  const whole = moment || withOutput ? replayer.output.whole : sentOutput;
  const output = whole === sentOutput ? undefined : whole;
  sentOutput = whole;
  const hasEnded = moment?.state === "finished" || moment?.state === "failed";
  // A run that was stopped has no end of its own to show.
  const isEnd = hasEnded && runs.script?.state !== "stopped";
  if (isEnd) leaveReplay();
  return { step, moment, isEnd, output };
});

handle("halt", () => session.playing("shown")?.haltReplay());
handle("runToInput", () => runs.script?.runToInput());
handle("leaveReplay", leaveReplay);

handle("survey", ({ hold }) => {
  const { replayer } = session;
  const { script } = runs;
  if (!script || !replayer) return null;
  const limit = script.isMidway ? session.reach : undefined;
  if (limit && hold) script.hold();
  const hasEnd = limit !== undefined || script.state === "ended" || script.isAtInput;
  const isDone =
    isDoneInSlice(() => !replayer.survey(FUEL, limit)) ||
    (!hasEnd && ++slicesAhead % LOOK_AHEAD_SLICES === 0);
  const overview = replayer.as("scout").overview();
  return overview ? { overview, isDone } : null;
});
