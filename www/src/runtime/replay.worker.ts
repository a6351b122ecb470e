/**
 * Moves the replay of the last script, one slice for each request.
 *
 * While a step is shown, the run itself is held. It goes on only to ask for input that the replay
 * needs, and when the timeline is left.
 */

import { OutputDecoder } from "../../../web/js/slices.ts";
import { type Moment, Move } from "../../../web/pkg/ten.js";
import type { Breakpoint } from "../model/program.ts";
import type { OutputChunk, OutputUpdate } from "../model/run-protocol.ts";
import { KeptOutput } from "./kept-output.ts";
import { byteOffset } from "./offsets.ts";
import { runs } from "./run.worker.ts";
import { handle } from "./serve.ts";
import { session } from "./session.ts";

const FUEL = 20_000;
const SLICE_MILLISECONDS = 16;
/** How long to look ahead in a script that may never end: about a second. */
const LOOK_AHEAD_SLICES = 60;

/** The replay's output, bounded as the run's is. */
class ReplayOutput {
  readonly #kept = new KeptOutput();
  readonly #decoder = new OutputDecoder();
  #whole: OutputUpdate = { head: [], cut: 0, tail: [] };
  #isSent = false;

  add(pieces: readonly [OutputChunk["stream"], Uint8Array][]): void {
    this.#kept.add(
      pieces.flatMap(([stream, bytes]): OutputChunk[] =>
        stream === "stdin"
          ? [{ stream, text: new TextDecoder().decode(bytes) }]
          : this.#decoder.decode([[stream, bytes]], false),
      ),
    );
  }

  get whole(): OutputUpdate {
    const update = this.#kept.takeUpdate();
    if (update) {
      this.#whole = { ...update, head: [...this.#whole.head, ...update.head] };
      this.#isSent = false;
    }
    return this.#whole;
  }

  takeIfChanged(): OutputUpdate | undefined {
    const { whole } = this;
    if (this.#isSent) return undefined;
    this.#isSent = true;
    return whole;
  }
}

let output = new ReplayOutput();
let slicesAhead = 0;

/** Repeats `work` until it says that it is done or the slice is over, and tells which. */
function isDoneInSlice(work: () => boolean): boolean {
  const deadline = performance.now() + SLICE_MILLISECONDS;
  do {
    if (work()) return true;
  } while (performance.now() < deadline);
  return false;
}

function advance(): Moment | undefined {
  const moment = session.machine.advanceReplay(FUEL);
  const [hasRestarted, pieces] = session.machine.takeReplayOutput();
  if (hasRestarted) output = new ReplayOutput();
  output.add(pieces);
  return moment;
}

function addBreakpoint({ file, line }: Breakpoint): void {
  const text = session.program.files.find(({ name }) => name === file)?.text ?? "";
  const lines = text.split("\n", line);
  if (lines.length < line) return;
  const end = lines.reduce((sum, { length }) => sum + length + 1, 0);
  const start = end - 1 - (lines.at(-1)?.length ?? 0);
  session.machine.addBreakpoint(file, byteOffset(text, start), byteOffset(text, end));
}

function leaveReplay(): void {
  session.machine.leaveReplay();
  runs.latest?.release();
}

function endAtStep(): OutputUpdate | undefined {
  return session.machine.adoptReplay() ? output.whole : undefined;
}

handle("travel", ({ journey, withOutput }) => {
  const { machine } = session;
  if (!machine.canReplay) return null;
  runs.latest?.hold(runs.latest === runs.script ? endAtStep : undefined);
  if (journey) {
    journey.breakpoints?.forEach(addBreakpoint);
    machine.travel(journey.from, Move[journey.move], journey.event ?? "");
  }
  let moment: Moment | undefined;
  isDoneInSlice(() => {
    moment = advance();
    return moment !== undefined;
  });
  const step = machine.replaySteps;
  const hasEnded = moment?.state === "finished" || moment?.state === "failed";
  // A run that was stopped has no end of its own to show.
  const isEnd = hasEnded && runs.script?.state !== "stopped";
  if (isEnd) leaveReplay();
  return { step, moment, isEnd, output: moment || withOutput ? output.takeIfChanged() : undefined };
});

handle("halt", () => {
  if (session.machine.canReplay) session.machine.haltReplay();
});

handle("runToInput", () => runs.script?.runToInput());
handle("leaveReplay", leaveReplay);

handle("survey", ({ hold }) => {
  const { machine } = session;
  const { script } = runs;
  if (!script || !machine.canReplay) return null;
  const soFar = script.isMidway;
  if (soFar && hold) script.hold();
  const hasEnd = soFar || script.state === "ended" || script.isAtInput;
  const isDone =
    isDoneInSlice(() => !machine.advanceSurvey(FUEL, soFar)) ||
    (!hasEnd && ++slicesAhead % LOOK_AHEAD_SLICES === 0);
  const overview = machine.overview();
  return overview ? { overview, isDone } : null;
});
