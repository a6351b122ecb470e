/** Opening, running and stopping programs. */

import { batch } from "@preact/signals";
import { type Draft, switchDraft } from "../features/drafts/autosave.ts";
import { runtime, WorkerGone } from "../runtime/client.ts";
import type { Outcome } from "../runtime/run.worker.ts";
import {
  breakpoints,
  DEFAULT_VIEW,
  heapVersion,
  highlightedSpan,
  selection,
  step,
  steppedSpan,
  view,
} from "./inspection.ts";
import { PREVIEW_MEMORY_BYTES } from "./limits.ts";
import { dismissBanner, showProblem, showToast } from "./messages.ts";
import {
  activeFile,
  currentProgram,
  files,
  input,
  inputEnds,
  MAIN_FILE,
  type Program,
  programsOpened,
} from "./program.ts";
import {
  busy,
  failure,
  previewing,
  ranProgram,
  replayedOutput,
  runMilliseconds,
  runStatus,
  startedRun,
  stopsAsked,
} from "./run.ts";
import { clearTranscript, receiveOutput, record } from "./transcript.ts";

export interface Opening {
  /** What to call the program when saying that it has taken a draft's place. */
  readonly title?: string;
  readonly view?: string;
  readonly step?: number | null;
  readonly selection?: string | null;
  /** The draft that edits go to. Without one, the first edit starts a new draft. */
  readonly draft?: Draft;
}

/** How long the page waits for the worker to stop before it goes on without it. */
const STOP_MILLISECONDS = 100;
/** How long after that a worker may take, as in one long collection, and still keep its heap. */
const GRACE_MILLISECONDS = 3000;

/** The script or entry that the worker has not yet ended, if there is one. */
let unfinished: Promise<unknown> | null = null;
/** Counts runs and entries, so that the outcome of one that was replaced can be told from the latest. */
let turn = 0;
let workerMemory = 0;

/** Puts a program in the editor. What was there stays among the drafts. */
export function openProgram(program: Program, opening: Opening = {}): void {
  stop();
  turn++;
  const left = switchDraft(program, opening.draft);
  batch(() => {
    files.value = program.files;
    input.value = program.input;
    inputEnds.value = program.inputEnds ?? false;
    activeFile.value = program.files[0]?.name ?? MAIN_FILE;
    programsOpened.value++;
    view.value = opening.view ?? DEFAULT_VIEW;
    step.value = opening.step ?? null;
    selection.value = opening.selection ?? null;
    breakpoints.value = [];
    forgetRun();
  });
  if (left) {
    showToast({
      text: `${opening.title ? `Opened ${opening.title}. ` : ""}Your work is kept in Drafts.`,
      action: { label: "Go back to it", perform: () => openProgram(left.program, { draft: left }) },
    });
  }
}

/**
 * Runs the program in the editor, in place of any that is running, and resolves when it has ended.
 *
 * A `preview` is a run that the user did not ask for: it has little time and memory, and keeps the
 * step that is shown.
 */
export async function run({ preview = false } = {}): Promise<void> {
  const started = await startRun({ preview, held: !preview && breakpoints.value.length > 0 });
  await started?.ended;
}

/**
 * Resolves once the worker has been asked for the run, or with null if another has taken its place.
 * A run that is `held` waits for the timeline to take it through its steps.
 */
export async function startRun({
  preview = false,
  held = false,
}): Promise<{ ended: Promise<void> } | null> {
  const program = currentProgram();
  const thisTurn = ++turn;
  if (unfinished) await endUnfinished();
  if (thisTurn !== turn) return null;
  // Wasm memory never shrinks, so only a new worker gives a large heap back.
  if (workerMemory > PREVIEW_MEMORY_BYTES) discardWorker();
  batch(() => {
    forgetRun();
    dismissBanner("runtime");
    if (!preview) step.value = null;
    ranProgram.value = program;
    previewing.value = preview;
    runStatus.value = held ? "paused" : "running";
  });
  const ended = follow(runtime.request("run", { program, preview, held }));
  startedRun.value = { isHeld: held };
  return { ended };
}

/** Evaluates a REPL entry among the last run's variables. */
export async function evaluate(entry: string): Promise<void> {
  const thisTurn = ++turn;
  if (unfinished) await endUnfinished();
  if (thisTurn !== turn) return;
  batch(() => {
    record({ stream: "entry", text: entry });
    step.value = null;
    replayedOutput.value = null;
    previewing.value = false;
    runStatus.value = "running";
  });
  await follow(runtime.request("evaluate", { entry, files: files.value }));
}

export function stop(): void {
  stopsAsked.value++;
  if (!busy.value) return;
  const stopping = unfinished;
  const thisTurn = turn;
  requestStop();
  setTimeout(() => {
    if (thisTurn === turn && busy.value) runStatus.value = "stopped";
  }, STOP_MILLISECONDS);
  setTimeout(() => {
    if (!stopping || unfinished !== stopping) return;
    discardWorker();
    record({ stream: "note", text: "The program did not stop in time, so its heap was let go." });
    heapVersion.value++;
  }, GRACE_MILLISECONDS);
}

/** Gives a waiting program a line of input, or with null the end of its input. */
export function supplyInput(line: string | null): void {
  const text = line === null ? null : `${line}\n`;
  const ran = ranProgram.value;
  if (ran) {
    const before = /[^\r\n]$/.test(ran.input) ? `${ran.input}\n` : ran.input;
    ranProgram.value = { ...ran, input: before + (text ?? ""), inputEnds: text === null };
  }
  previewing.value = false;
  runStatus.value = "running";
  runtime.request("supplyInput", text).catch(ignoreIfGone);
}

function forgetRun(): void {
  clearTranscript();
  runStatus.value = "idle";
  startedRun.value = null;
  runMilliseconds.value = 0;
  ranProgram.value = null;
  failure.value = null;
  replayedOutput.value = null;
  highlightedSpan.value = null;
  steppedSpan.value = null;
}

async function follow(request: Promise<Outcome>): Promise<void> {
  const thisTurn = turn;
  const stopListening = [
    runtime.on("output", (update) => thisTurn === turn && receiveOutput(update)),
    runtime.on("wantsInput", () => {
      if (thisTurn !== turn || !busy.value) return;
      runStatus.value = "waiting";
      heapVersion.value++;
    }),
  ];
  unfinished = request;
  try {
    const outcome = await request;
    workerMemory = outcome.memoryBytes;
    if (thisTurn === turn) batch(() => conclude(outcome));
  } catch (error) {
    if (!(error instanceof WorkerGone))
      reportLoss(error instanceof Error ? error.message : String(error));
  } finally {
    if (unfinished === request) unfinished = null;
    for (const stopOne of stopListening) stopOne();
  }
}

function conclude(outcome: Outcome): void {
  record();
  if (outcome.status === "failed") {
    const { report, span } = outcome.failure;
    record({ stream: "error", text: report, span });
    failure.value = outcome.failure;
  } else if (outcome.status === "finished") {
    if (outcome.result !== undefined) record({ stream: "result", text: outcome.result });
    if (outcome.droppedRest)
      record({ stream: "note", text: "Only the first expression of an entry runs." });
  } else if (outcome.tooLongForPreview) {
    record({
      stream: "note",
      text: "This program takes a while. Press Run to let it go on to its end.",
    });
  }
  runMilliseconds.value = outcome.milliseconds;
  runStatus.value = outcome.status;
  heapVersion.value++;
}

async function endUnfinished(): Promise<void> {
  const ending = unfinished;
  requestStop();
  const timeout = new Promise((resolve) => setTimeout(resolve, STOP_MILLISECONDS));
  await Promise.race([ending?.catch(() => {}), timeout]);
  if (unfinished === ending) discardWorker();
}

function requestStop(): void {
  runtime.request("stop", null).catch(ignoreIfGone);
}

function discardWorker(): void {
  runtime.discard();
  startedRun.value = null;
  unfinished = null;
  workerMemory = 0;
}

function ignoreIfGone(error: unknown): void {
  if (!(error instanceof WorkerGone)) throw error;
}

function reportLoss(reason: string): void {
  discardWorker();
  showProblem(
    "runtime",
    `The Ten runtime crashed or could not start (${reason}). Your program is safe, and the next run gets a new runtime.`,
  );
  if (busy.value) runStatus.value = "failed";
}

runtime.on("lost", reportLoss);
runtime.on("heapChanged", () => heapVersion.value++);
