/**
 * The commands of a run: each talks to the worker, and tells the state machine what came of it.
 *
 * Invariant: one task is under way at a time, and it holds the only live token. A new command
 * cancels that token, which ends the task at its next `await`. The worker keeps no such state, since
 * it does long work one slice for each request.
 */

import { batch } from "@preact/signals";
import { breakpoints, chosenCall, highlightedSpan, selection } from "./inspection.ts";
import { PREVIEW_MEMORY_BYTES, QUICK_RUN_MILLISECONDS } from "./limits.ts";
import { dismissBanner, showProblem } from "./messages.ts";
import { currentProgram, files } from "./program.ts";
import { apply, runState } from "./run.ts";
import {
  type Journey,
  type Outcome,
  type OutputUpdate,
  type Runner,
  WorkerGone,
} from "./run-protocol.ts";
import {
  addPassages,
  clearTranscript,
  type Passage,
  passagesOf,
  passagesOfEnding,
  receiveOutput,
  recordOutcome,
} from "./transcript.ts";

export type Task = (token: AbortSignal) => Promise<unknown>;

/** How long a new run waits for the last one to stop, before it takes a new worker. */
const STOP_MILLISECONDS = 100;
/** How long after Stop a worker may take, as in one long collection, and still keep its heap. */
const GRACE_MILLISECONDS = 3000;
/** The views get to ask their questions before the steps are counted. */
const SURVEY_DELAY_MILLISECONDS = 50;
const PROGRESS_MILLISECONDS = 200;
const ENTRY_STOPPED: Passage = { stream: "note", text: "The entry was stopped, but not the run." };

let worker: Runner;
let workerMemory = 0;
let cancellation = new AbortController();
/** The moves that wait behind the task under way, so that every press of Step counts. */
let queue: Task[] = [];
/** Resolves when the task under way and those behind it are done, or cancelled. */
let underway = Promise.resolve();
let entryAtStep: { isStopped: boolean } | null = null;
/** The script or REPL entry that the worker has not yet ended. */
let unfinished: { readonly ended: Promise<void>; isReplaced: boolean } | null = null;
/** The worker sends the replay's output only when it has changed. */
let replayOutput: OutputUpdate | undefined;

/** Comes before any command. */
export function connect(runner: Runner): void {
  worker = runner;
  worker.on("output", (update) => runState().phase !== "idle" && receiveOutput(update));
  worker.on("heapChanged", () => apply({ kind: "heapChanged" }));
  worker.on("lost", reportLoss);
  worker.on("wantsInput", () => {
    if (unfinished?.isReplaced) return;
    const wasRunning = runState().phase === "running";
    apply({ kind: "asked" });
    if (wasRunning) showWantedStep();
  });
}

/** Stops the run and forgets it. The next preview is shown at `step`. */
export function forgetRun(step: number | null): void {
  cancel();
  if (unfinished) unfinished.isReplaced = true;
  stopUnfinished();
  batch(() => {
    clearTranscript();
    highlightedSpan.value = null;
    apply({ kind: "opened", step });
  });
}

/**
 * Runs the program in the editor, in place of any that is running, and resolves when it has ended.
 *
 * A `preview` is a run that the user did not ask for: it has little time and memory, and keeps the
 * step that is shown.
 */
export async function run({ preview = false } = {}): Promise<void> {
  const isHeld = !preview && breakpoints.peek().length > 0;
  // In another program the same id is another object.
  const isEdited = (runState().program?.files ?? files.peek()) !== files.peek();
  if (!preview && isEdited && selection.peek()?.includes("#")) selection.value = null;
  endPlay();
  await perform(async (token) => {
    await start(token, { isPreview: preview, isHeld });
    if (isHeld)
      await travel(token, { from: 0, move: "ToBreakpoint", breakpoints: breakpoints.peek() });
  });
  await unfinished?.ended;
}

/**
 * Evaluates a REPL entry, and resolves when it has ended. At a step that is in the chosen call, and
 * otherwise among the last run's variables.
 */
export async function evaluate(entry: string): Promise<void> {
  const { phase, progress } = runState();
  // It waits for the moves before it, but not for a long one, which may never end.
  if (phase === "paused" || (phase === "seeking" && !progress)) {
    endPlay();
    let wasAtStep = true;
    enqueue(async (token) => {
      wasAtStep = await evaluateAtStep(token, entry);
    });
    await underway;
    if (wasAtStep) return;
  }
  await perform(async (token) => {
    if (unfinished) await endUnfinished(token);
    tell("leaveReplay");
    batch(() => {
      addPassages({ stream: "entry", text: entry });
      apply({ kind: "entered" });
    });
    follow(worker.request("evaluate", { entry, files: files.peek() }));
  });
  await unfinished?.ended;
}

/** False if the moves before it have left no step shown. */
async function evaluateAtStep(token: AbortSignal, entry: string): Promise<boolean> {
  if (runState().step === null) return false;
  const running = { isStopped: false };
  entryAtStep = running;
  apply({ kind: "enteredAtStep", passages: [{ stream: "entry", text: entry }] });
  try {
    const first = { entry, depth: chosenCall.peek() };
    for (let start: typeof first | undefined = first; ; start = undefined) {
      const reply = await worker.request("ask", { start, stop: running.isStopped });
      token.throwIfAborted();
      if (!reply) return false;
      if (!reply.answer) continue;
      const { moment, ending, output } = reply.answer;
      const stopped = ending.status === "stopped" ? [ENTRY_STOPPED] : [];
      const passages = [...passagesOf(output), ...passagesOfEnding(ending), ...stopped];
      apply({ kind: "enteredAtStep", passages, moment });
      return true;
    }
  } finally {
    if (entryAtStep === running) entryAtStep = null;
  }
}

/** Ends an entry at a step, or else the run where it is shown, or else a journey through the run. */
export function stop(): void {
  const { phase, step, progress } = runState();
  endPlay();
  if (entryAtStep) {
    entryAtStep.isStopped = true;
  } else if (unfinished) {
    unfinished.isReplaced = phase === "idle";
    stopUnfinished();
    perform();
  } else if (phase === "seeking" && (step !== null || progress?.isCount === false)) {
    queue = [];
    tell("halt");
  } else if (phase === "seeking") {
    perform();
  }
}

/** Gives a waiting program a line of input, or the end of its input, or both. */
export function supplyInput(line: string | null, isLast = line === null): void {
  if (runState().phase !== "waiting") return;
  const typed = { text: line === null ? "" : `${line}\n`, isLast };
  worker.request("supplyInput", typed).catch(report);
  apply({ kind: "answered", typed });
  perform(runState().phase === "seeking" ? (token) => travel(token) : undefined);
}

export function clearOutput(): void {
  clearTranscript();
  if (unfinished) tell("clearOutput");
}

/** Goes to a step, or with null to the run's own state, in place of any move that is under way. */
export function seek(step: number | null): void {
  const { phase, program, isPreview, step: shown } = runState();
  endPlay();
  // A preview goes to the step when it has come to rest.
  if (phase !== "seeking" && (!program || (phase === "running" && isPreview))) {
    apply({ kind: "aimed", step });
  } else if (step !== null) {
    batch(() => {
      apply({ kind: "aimed", step });
      apply({ kind: "setOut" });
    });
    perform((token) => travel(token, { from: Math.max(0, Math.floor(step) - 1), move: "Into" }));
  } else if (shown !== null || phase === "seeking") {
    leaveReplay();
    perform();
  }
}

export function endPlay(): void {
  apply({ kind: "played", isPlaying: false });
}

/** Makes a move after those that are under way. */
export function enqueue(move: Task): void {
  if (runState().phase === "seeking") {
    queue.push(move);
  } else {
    apply({ kind: "setOut" });
    perform(move);
  }
}

/** Starts the program in the editor. One that `isHeld` waits to be taken through its steps. */
export async function start(
  token: AbortSignal,
  manner: { isPreview: boolean; isHeld: boolean },
): Promise<void> {
  const program = currentProgram();
  if (unfinished) await endUnfinished(token);
  // Wasm memory never shrinks, so only a new worker gives a large heap back.
  if (workerMemory > PREVIEW_MEMORY_BYTES) discardWorker();
  batch(() => {
    clearTranscript();
    dismissBanner("runtime");
    highlightedSpan.value = null;
    apply({ kind: "started", program, ...manner });
  });
  follow(worker.request("run", { program, ...manner }));
}

/** Takes the replay on a journey, or without one goes on with the last. */
export async function travel(token: AbortSignal, journey?: Journey): Promise<void> {
  const isReportDue = every(PROGRESS_MILLISECONDS);
  token.throwIfAborted();
  for (let first = journey; ; first = undefined) {
    const withOutput = isReportDue();
    const leg = await worker.request("travel", { journey: first, withOutput });
    const output = leg?.output ?? replayOutput;
    replayOutput = output;
    token.throwIfAborted();
    if (!leg) return leaveReplay();
    const { step, moment, isEnd } = leg;
    // If the run has asked for input during the journey, nobody heard. This makes it ask again.
    if (isEnd && unfinished) tell("leaveReplay");
    if (moment) return apply({ kind: "arrived", moment, isEnd, output });
    if (withOutput) apply({ kind: "progressed", progress: { step, isCount: false }, output });
  }
}

/** Counts the run's steps. While a move waits for the count, the run is held and the count shown. */
export async function survey(token: AbortSignal): Promise<void> {
  const isReportDue = every(PROGRESS_MILLISECONDS);
  const hold = runState().phase === "seeking";
  for (;;) {
    const found = await worker.request("survey", { hold });
    token.throwIfAborted();
    if (!found) return;
    const { overview, isDone } = found;
    if (isDone) return apply({ kind: "surveyed", overview });
    if (hold && isReportDue())
      apply({ kind: "progressed", progress: { step: overview.steps, isCount: true } });
  }
}

function cancel(): void {
  cancellation.abort();
  cancellation = new AbortController();
  queue = [];
  entryAtStep = null;
}

/** Does `task` in place of whatever is under way, and then the moves that queue up behind it. */
function perform(task?: Task): Promise<void> {
  cancel();
  underway = performInTurn(cancellation.signal, task);
  return underway;
}

async function performInTurn(token: AbortSignal, task?: Task): Promise<void> {
  try {
    if (task) await task(token);
    for (let move = queue[0]; move && !token.aborted; move = queue[0]) {
      queue.shift();
      apply({ kind: "setOut" });
      await move(token);
    }
  } catch (error) {
    if (!token.aborted) report(error);
  }
  if (!token.aborted) rest(token).catch((error) => token.aborted || report(error));
}

/** With no move left to make: lets the run go on if it should, and counts steps in the spare time. */
async function rest(token: AbortSignal): Promise<void> {
  if (runState().phase === "seeking") {
    if (runState().step === null) leaveReplay();
    else apply({ kind: "stayed" });
  }
  const { phase, step, moment, ending, milliseconds, overview, isSurveyed } = runState();
  if (phase === "paused" && moment?.state === "wantsInput") tell("runToInput");
  if (phase === "idle" || phase === "running" || overview?.isComplete) return;
  const isWorthCounting =
    step === null
      ? !isSurveyed && ending !== "stopped" && milliseconds < QUICK_RUN_MILLISECONDS
      : !isSurveyed || 2 * step > (overview?.steps ?? 0);
  if (!isWorthCounting) return;
  await delay(SURVEY_DELAY_MILLISECONDS);
  if (!token.aborted) await survey(token);
}

function leaveReplay(): void {
  tell("leaveReplay");
  apply({ kind: "left" });
}

/** For a run that has just ended or asked for input. A link or a lesson may have named a step. */
function showWantedStep(): void {
  const { step } = runState();
  if (step === null) perform();
  else seek(step);
}

/** Waits for the end of what the worker has just been given to run. */
function follow(request: Promise<Outcome>): void {
  function conclude(outcome: Outcome): void {
    const { phase } = runState();
    workerMemory = outcome.memoryBytes;
    unfinished = null;
    batch(() => {
      if (phase !== "idle") recordOutcome(outcome);
      apply({ kind: "ended", outcome });
    });
    if (!job.isReplaced && phase !== "seeking") showWantedStep();
  }
  const fail = (error: Error): void =>
    void (error instanceof WorkerGone || reportLoss(error.message));
  const job = { ended: request.then(conclude, fail), isReplaced: false };
  unfinished = job;
}

/** Asks the worker to stop, and does not leave the user waiting for one that is slow to. */
function stopUnfinished(): void {
  const job = unfinished;
  if (!job) return;
  tell("stop");
  setTimeout(() => unfinished === job && apply({ kind: "stopping" }), STOP_MILLISECONDS);
  setTimeout(() => {
    if (unfinished !== job) return;
    if (runState().phase !== "idle")
      addPassages({
        stream: "note",
        text: "The program did not stop in time, so its heap was let go.",
      });
    cancel();
    discardWorker();
  }, GRACE_MILLISECONDS);
}

/** Makes way for another script or entry. */
async function endUnfinished(token: AbortSignal): Promise<void> {
  const job = unfinished;
  if (!job) return;
  job.isReplaced = true;
  tell("stop");
  await Promise.race([job.ended, delay(STOP_MILLISECONDS)]);
  token.throwIfAborted();
  if (unfinished === job) discardWorker();
}

function discardWorker(ending: "failed" | "stopped" = "stopped"): void {
  worker.discard();
  unfinished = null;
  workerMemory = 0;
  apply({ kind: "lost", ending });
}

function reportLoss(reason: string): void {
  cancel();
  discardWorker("failed");
  showProblem(
    "runtime",
    `The Ten runtime crashed or could not start (${reason}). Your program is safe, and the next run gets a new runtime.`,
  );
}

function tell(name: "stop" | "clearOutput" | "halt" | "runToInput" | "leaveReplay"): void {
  worker.request(name, null).catch(report);
}

function report(error: unknown): void {
  if (error instanceof WorkerGone) return;
  endPlay();
  const reason = error instanceof Error ? error.message : String(error);
  showProblem("runtime", `This program cannot be replayed: ${reason}`);
}

function delay(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** A function that answers true once in each such time. */
function every(milliseconds: number): () => boolean {
  let last = Date.now();
  return () => {
    if (Date.now() - last < milliseconds) return false;
    last = Date.now();
    return true;
  };
}
