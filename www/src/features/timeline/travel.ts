/** The moves through a run, and what they do to the page's state. */

import { batch, effect, signal, untracked } from "@preact/signals";
import type { EventKind, Moment, Overview } from "../../../../web/pkg/ten.js";
import { startRun } from "../../model/actions.ts";
import { breakpoints, changes, heapVersion, step, steppedSpan } from "../../model/inspection.ts";
import { showProblem } from "../../model/messages.ts";
import { files, input } from "../../model/program.ts";
import {
  busy,
  ranProgram,
  replayedOutput,
  runMilliseconds,
  runStatus,
  startedRun,
  stopsAsked,
  timeIsMoving,
} from "../../model/run.ts";
import { clearTranscript, passagesOf, record } from "../../model/transcript.ts";
import { runtime, WorkerGone } from "../../runtime/client.ts";
import type { Arrival, Journey } from "./time.worker.ts";

/** The steps of a run that took longer are counted only when someone wants them. */
export const QUICK_RUN_MILLISECONDS = 1000;
/** The views get to ask their questions first. */
const SURVEY_DELAY_MILLISECONDS = 50;

/** The last arrival. At the end of the run it still tells of the last step. */
export const moment = signal<Moment | null>(null);
export const overview = signal<Overview | null>(null);
/** How far a long journey or count has come. */
export const progress = signal<{ readonly step: number; readonly isCount: boolean } | null>(null);
export const playing = signal(false);
export const stepsPerSecond = signal(2);

/** The step that the worker shows, or is on its way to. */
let shownStep: number | null = null;
/** Moves wait their turn, so that every press of a button counts. Raising `era` drops them. */
let queue: Promise<void> = Promise.resolve();
let era = 0;
let pendingMoves = 0;
/** Is a move waiting for the run that it has asked for? */
let isStartingRun = false;
let playTimer: ReturnType<typeof setTimeout> | undefined;
/** Is the overview of the whole of what has run? */
let isSurveyed = false;

export function stepForward(): void {
  move("Into");
}

export function stepOver(): void {
  move("Over");
}

export function stepOut(): void {
  move("Out");
}

export function continueToBreakpoint(): void {
  move("ToBreakpoint");
}

export function stepBack(): void {
  pause();
  enqueue(async () => {
    const from =
      moment.value?.state === "wantsInput" && shownStep ? shownStep + 1 : await present();
    if (from !== null && from > 1) await travel({ from: from - 2, move: "Into" });
  });
}

export function toEvent(direction: "next" | "previous", event?: EventKind): void {
  pause();
  enqueue(async () => {
    const from = direction === "next" ? (shownStep ?? 0) : await present();
    const move = direction === "next" ? "ToNextEvent" : "ToPreviousEvent";
    if (from !== null) await travel({ from, move, event });
  });
}

/** Goes to a step, or with null to the run's own state, in place of any move that is under way. */
export function seek(wanted: number | null): void {
  pause();
  dropMoves();
  shownStep = wanted;
  step.value = wanted;
  if (wanted === null) leave();
  else enqueue(() => travel({ from: Math.max(0, Math.floor(wanted) - 1), move: "Into" }));
}

export function countSteps(): void {
  enqueue(async () => void (await present()));
}

export function play(): void {
  playing.value = true;
  enqueue(async () => {
    const line = moment.value?.next?.line;
    await takeMove("Into");
    const next = moment.value?.next;
    const isBreakpoint = breakpoints.value.some(
      (it) => it.file === next?.file && it.line === next.line && it.line !== line,
    );
    if (moment.value?.state !== "paused" || isBreakpoint) pause();
    if (playing.value) playTimer = setTimeout(play, 1000 / stepsPerSecond.value);
  });
}

export function pause(): void {
  clearTimeout(playTimer);
  playing.value = false;
  timeIsMoving.value = pendingMoves > 0;
}

function move(kind: Journey["move"]): void {
  pause();
  enqueue(() => takeMove(kind));
}

/** From the end of a run, a move starts over. A run that is under way is paused where it is. */
async function takeMove(kind: Journey["move"]): Promise<void> {
  const ran = ranProgram.value;
  const isEdited = ran?.files !== files.value || !ran.input.startsWith(input.value);
  const isAtEnd = shownStep === null || ["finished", "failed"].includes(moment.value?.state ?? "");
  if (isEdited || (isAtEnd && !busy.value && (runStatus.value === "stopped" || !overview.value))) {
    if (!(await startHeld())) return;
  } else if (isAtEnd && busy.value) {
    const from = await present();
    if (from !== null) await travel({ from: Math.max(0, from - 2), move: "Into" });
    return;
  } else if (!isAtEnd) {
    return travel({ from: shownStep ?? 0, move: kind, breakpoints: breakpoints.value });
  }
  const move = kind === "ToBreakpoint" ? kind : "Into";
  await travel({ from: 0, move, breakpoints: breakpoints.value });
}

/** Runs the program in the editor, held before its first step. False if another run got in first. */
async function startHeld(): Promise<boolean> {
  isStartingRun = true;
  const started = await startRun({ held: true });
  isStartingRun = false;
  return started !== null;
}

/** The step that is shown. For the run's own state that takes counting, which may be given up. */
async function present(): Promise<number | null> {
  if (shownStep !== null) return shownStep;
  if (runStatus.value === "running") runStatus.value = "paused";
  if (!isSurveyed || busy.value) await survey();
  const known = isSurveyed ? overview.value : null;
  // A run that has not ended is in the middle of the last step found.
  return known && known.steps + Number(!known.isComplete);
}

async function survey(): Promise<void> {
  const started = startedRun.value;
  const found = await runtime.request("survey", null);
  if (!found || started !== startedRun.value) return;
  overview.value = found;
  isSurveyed = true;
}

function surveyInBackground(): void {
  if (!overview.value?.isComplete) survey().catch(report);
}

async function travel(journey: Journey): Promise<void> {
  const thisEra = era;
  if (busy.value) runStatus.value = "paused";
  const arrival = await runtime.request("travel", journey);
  if (!arrival) return;
  // The worker sends only output that has changed, so even an overtaken answer's is needed.
  if (thisEra !== era) return void (shownStep !== null && showOutput(arrival));
  batch(() => {
    show(arrival);
    if (busy.value) runStatus.value = arrival.isEnd ? "running" : "paused";
  });
  if (!arrival.isEnd && 2 * arrival.moment.step > (overview.value?.steps ?? 0))
    surveyInBackground();
}

function show(arrival: Arrival): void {
  const { isEnd, moment: arrived } = arrival;
  shownStep = isEnd ? null : arrived.step;
  step.value = shownStep;
  moment.value = arrived;
  changes.value = arrived.changes;
  steppedSpan.value = (!isEnd && arrived.next) || null;
  progress.value = null;
  if (isEnd) replayedOutput.value = null;
  else showOutput(arrival);
  // A run that goes on from here says so itself when it has ended.
  if (!(isEnd && busy.value)) heapVersion.value++;
}

function showOutput({ output }: Pick<Arrival, "output">): void {
  if (output) replayedOutput.value = passagesOf(output);
}

function forgetMoment(): void {
  batch(() => {
    moment.value = null;
    // A new list, even an empty one, makes the views read the heap, which slows a run's start.
    if (changes.peek().length > 0) changes.value = [];
    steppedSpan.value = null;
    replayedOutput.value = null;
    progress.value = null;
  });
}

function leave(): void {
  runtime.request("leaveReplay", null).catch(report);
  batch(() => {
    forgetMoment();
    if (runStatus.value === "paused") runStatus.value = "running";
    heapVersion.value++;
  });
}

function enqueue(action: () => Promise<void>): void {
  const thisEra = era;
  pendingMoves++;
  timeIsMoving.value = true;
  queue = queue
    .then(() => (thisEra === era ? action() : undefined))
    .catch(report)
    .then(() => {
      if (thisEra !== era || --pendingMoves > 0) return;
      timeIsMoving.value = playing.value;
      progress.value = null;
    });
}

function dropMoves(): void {
  era++;
  queue = Promise.resolve();
  pendingMoves = 0;
  timeIsMoving.value = playing.value;
}

function report(error: unknown): void {
  pause();
  if (error instanceof WorkerGone) return;
  const reason = error instanceof Error ? error.message : String(error);
  showProblem("runtime", `This program cannot be replayed: ${reason}`);
}

/** Makes the timeline follow runs, the `step` signal and the Stop button, for the life of the page. */
export function followRuns(): void {
  startedRun.subscribe((started) => {
    if (!isStartingRun) {
      pause();
      dropMoves();
    }
    shownStep = null;
    isSurveyed = false;
    overview.value = null;
    forgetMoment();
    if (started?.isHeld && !isStartingRun) {
      enqueue(() => travel({ from: 0, move: "ToBreakpoint", breakpoints: breakpoints.value }));
    }
  });

  let lastStatus = runStatus.peek();
  runStatus.subscribe((status) => {
    const wasUnderWay = ["running", "paused", "waiting"].includes(lastStatus);
    lastStatus = status;
    if (status === "running" && !overview.value?.isComplete) isSurveyed = false;
    const isAtRest = ["finished", "failed", "waiting"].includes(status);
    if (wasUnderWay && isAtRest && runMilliseconds.peek() < QUICK_RUN_MILLISECONDS) {
      const started = startedRun.value;
      setTimeout(() => {
        const isIdle = pendingMoves === 0 && runStatus.value === status;
        if (isIdle && started === startedRun.value) surveyInBackground();
      }, SURVEY_DELAY_MILLISECONDS);
    }
  });

  effect(() => {
    const wanted = step.value;
    const canSeek = !["idle", "running"].includes(runStatus.value) && startedRun.value !== null;
    if (wanted !== shownStep && (canSeek || wanted === null)) untracked(() => seek(wanted));
  });

  stopsAsked.subscribe(() => {
    pause();
    if (pendingMoves > 0) runtime.request("halt", null).catch(report);
  });

  runtime.on("travelling", (update) => {
    if (pendingMoves === 0) return;
    progress.value = { step: update.step, isCount: false };
    showOutput(update);
  });
  runtime.on("surveying", (found) => {
    if (pendingMoves > 0 && shownStep === null)
      progress.value = { step: found.steps, isCount: true };
  });
  runtime.on("replayWaits", (arrival) => {
    if (pendingMoves > 0) batch(() => show(arrival));
  });
  runtime.on("stoppedInReplay", (output) => {
    if (startedRun.value === null || isStartingRun) return;
    dropMoves();
    shownStep = null;
    isSurveyed = false;
    batch(() => {
      forgetMoment();
      step.value = null;
      overview.value = null;
      clearTranscript();
      record(...passagesOf(output));
    });
  });
}
