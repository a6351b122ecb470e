/**
 * Moves the replay of the last script, a slice at a time.
 *
 * While a step is shown, the run itself is held. It goes on only to ask for input that the replay
 * needs, and when the timeline is left.
 */

import { nextTask, OutputDecoder } from "../../../../web/js/slices.ts";
import { type EventKind, type Moment, Move, type Overview } from "../../../../web/pkg/ten.js";
import type { Breakpoint } from "../../model/inspection.ts";
import { KeptOutput, type OutputUpdate } from "../../runtime/kept-output.ts";
import { byteOffset } from "../../runtime/offsets.ts";
import type { OutputChunk } from "../../runtime/protocol.ts";
import { runs } from "../../runtime/run.worker.ts";
import { handle, notify } from "../../runtime/serve.ts";
import { session } from "../../runtime/session.ts";

export interface Journey {
  /** The step to set out from; 0 is before the first. */
  readonly from: number;
  readonly move: keyof typeof Move;
  /** For a move to an event. Without it, any kind will do. */
  readonly event?: EventKind;
  readonly breakpoints?: readonly Breakpoint[];
}

export interface Arrival {
  readonly moment: Moment;
  /** All the output up to here; absent if that is as it was last sent. */
  readonly output?: OutputUpdate;
  /** Is this the end of the run? Its own heap is then shown again. */
  readonly isEnd: boolean;
}

declare module "../../runtime/protocol.ts" {
  interface Requests {
    /** Answers null if there is nothing to replay, or another request has taken over. */
    travel(journey: Journey): Arrival | null;
    /** Ends the journey at the next step, and the counting where it is. */
    halt(nothing: null): void;
    /** Shows the run's own heap, and lets the run go on. */
    leaveReplay(nothing: null): void;
    /** Counts the script's steps, as far as there is a point in it. */
    survey(nothing: null): Overview | null;
  }
  interface Notices {
    /** Sent now and then during a long journey. */
    travelling: { readonly step: number; readonly output?: OutputUpdate };
    /** The journey has come to an `input()` that nobody has answered yet. */
    replayWaits: Arrival;
    surveying: Overview;
    /** The script was stopped while held, so it has ended at the step that was shown. */
    stoppedInReplay: OutputUpdate;
  }
}

const FUEL = 20_000;
const SLICE_MILLISECONDS = 8;
const NOTICE_MILLISECONDS = 200;
/** How long to look ahead in a script that may never end. */
const LOOK_AHEAD_MILLISECONDS = 1000;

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
/** These count the requests, so that a loop can tell when a later one has taken over. */
let journeys = 0;
let surveys = 0;

/** Repeats `work` until it says that it is done, or `isWanted` no longer holds. */
async function inSlices(
  work: () => boolean,
  isWanted: () => boolean,
  report: () => void,
): Promise<void> {
  const { machine } = session;
  let nextReport = performance.now() + NOTICE_MILLISECONDS;
  while (machine === session.machine && isWanted()) {
    const deadline = performance.now() + SLICE_MILLISECONDS;
    do {
      if (work()) return;
    } while (performance.now() < deadline);
    if (performance.now() > nextReport) {
      report();
      nextReport = performance.now() + NOTICE_MILLISECONDS;
    }
    await nextTask();
  }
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
  journeys++;
  session.machine.leaveReplay();
  if (runs.latest?.state === "unfinished") surveys++;
  runs.latest?.release();
}

function stopInReplay(): void {
  journeys++;
  surveys++;
  if (session.machine.adoptReplay()) notify("stoppedInReplay", output.whole);
}

handle("travel", async ({ from, move, event, breakpoints = [] }) => {
  const { machine } = session;
  if (!machine.canReplay) return null;
  const thisJourney = ++journeys;
  const isWanted = (): boolean => thisJourney === journeys && machine === session.machine;
  runs.latest?.hold(runs.latest === runs.script ? stopInReplay : undefined);
  breakpoints.forEach(addBreakpoint);
  machine.travel(from, Move[move], event ?? "");
  for (;;) {
    let moment: Moment | undefined;
    await inSlices(
      () => {
        moment = advance();
        return moment !== undefined;
      },
      isWanted,
      () => notify("travelling", { step: machine.replaySteps, output: output.takeIfChanged() }),
    );
    if (!moment || !isWanted()) return null;
    const hasEnded = moment.state === "finished" || moment.state === "failed";
    // A run that was stopped has no end of its own to show.
    const isEnd = hasEnded && runs.script?.state !== "stopped";
    const arrival = { moment, output: output.takeIfChanged(), isEnd };
    if (isEnd) leaveReplay();
    if (moment.state !== "wantsInput" || runs.script?.state !== "unfinished") return arrival;
    notify("replayWaits", arrival);
    if (!(await runs.script.askForInput())) return null;
  }
});

handle("halt", () => {
  surveys++;
  if (session.machine.canReplay) session.machine.haltReplay();
});

handle("leaveReplay", leaveReplay);

handle("survey", async () => {
  const { machine } = session;
  const { script } = runs;
  if (!script || !machine.canReplay) return null;
  const thisSurvey = ++surveys;
  const isWanted = (): boolean => thisSurvey === surveys && machine === session.machine;
  const soFar = script.isMidway;
  if (soFar) script.hold();
  const hasEnd = soFar || script.state === "ended" || script.isAtInput;
  const deadline = hasEnd ? Infinity : performance.now() + LOOK_AHEAD_MILLISECONDS;
  await inSlices(
    () => !machine.advanceSurvey(FUEL, soFar) || performance.now() > deadline,
    isWanted,
    () => {
      const overview = machine.overview();
      if (overview) notify("surveying", overview);
    },
  );
  return (isWanted() && machine.overview()) || null;
});
