/**
 * Runs snippets with the playground's own model, worker and views.
 *
 * There is one of each for the whole page, so snippets take turns. The one whose turn is over keeps
 * a still copy of what it showed. A run is repeatable, so a click on that copy runs it again to the
 * same step.
 */

import "../shell/styles/base.css";
import "../ui/ui.css";
import "../features/console/console.css";
import "../features/inspector/inspector.css";
import "./live.css";
import font from "@fontsource-variable/figtree/files/figtree-latin-wght-normal.woff2?url";
import { batch, effect } from "@preact/signals";
import { render } from "preact";
import { followPicture } from "../features/picture/follow.ts";
import { connect, forgetRun, run, seek, stop } from "../model/actions.ts";
import { indexesChosen } from "../model/indexes.ts";
import { selection, step, steppedSpan } from "../model/inspection.ts";
import type { Shared } from "../model/link-writer.ts";
import { banners } from "../model/messages.ts";
import {
  activeFile,
  files,
  input,
  inputEnds,
  MAIN_FILE,
  programsOpened,
} from "../model/program.ts";
import { busy, phase, ranProgram, runStatus, timeIsMoving } from "../model/run.ts";
import { runtime } from "../runtime/client.ts";
import type { Stretch } from "./code-box.ts";
import { Log, Stage } from "./Stage.tsx";

/** What a snippet's element offers. */
export interface Performer {
  readonly log: HTMLElement;
  readonly stage: HTMLElement;
  example(): Shared;
  mark(stretch: Stretch | null): void;
  hasFocus(): boolean;
  report(state: string, isBusy: boolean): void;
}

/** How long a run may keep the next snippet waiting, and how long its picture may. */
const PATIENCE_MILLISECONDS = 3000;
/** A picture that has not changed for this long is taken to be finished. */
const STILL_MILLISECONDS = 150;

const STATES = {
  idle: "Loading",
  running: "Running",
  waiting: "Waiting for input",
  paused: "Paused",
  finished: "Finished",
  failed: "Failed",
  stopped: "Stopped",
} as const;

let current: { performer: Performer; example: Shared; unfollow(): void } | undefined;
let turns: Promise<void> = Promise.resolve();

// The Diagram's boxes are measured for this font. A shadow root cannot have fonts of its own, so it
// goes to the page, under a name that no page will be using.
document.fonts.add(
  new FontFace("Ten Figtree", `url("${font}")`, { weight: "300 900", display: "swap" }),
);
connect(runtime);
followPicture();

/** Runs a snippet, once those that were asked for before it have had their turns. */
export function perform(performer: Performer, again?: Shared): void {
  turns = turns.then(async () => {
    try {
      const example = again ?? performer.example();
      if (current && current.performer !== performer) await settle(current.performer);
      endTurn();
      await startTurn(performer, example);
    } catch (error) {
      performer.report((error as Error).message, false);
    }
  });
}

export function halt(performer: Performer): void {
  if (current?.performer === performer) stop();
}

async function startTurn(performer: Performer, example: Shared): Promise<void> {
  const { program } = example;
  batch(() => {
    forgetRun(null);
    files.value = program.files;
    input.value = program.input;
    inputEnds.value = program.inputEnds ?? false;
    activeFile.value = MAIN_FILE;
    banners.value = [];
    programsOpened.value++;
    selection.value = example.selection ?? null;
  });
  indexesChosen.value = example.indexes ?? null;
  performer.stage.onclick = null;
  for (const part of [performer.log, performer.stage]) part.replaceChildren();
  render(<Log />, performer.log);
  render(<Stage view={example.view} hasFocus={performer.hasFocus} />, performer.stage);
  const unfollow = effect(() => {
    const span = steppedSpan.value;
    const state =
      step.value !== null && phase.value === "paused"
        ? `At step ${step.value}`
        : STATES[runStatus.value];
    performer.mark(span?.file === MAIN_FILE ? span : null);
    performer.report(banners.value[0]?.text ?? state, busy.value || timeIsMoving.value);
  });
  current = { performer, example, unfollow };
  run().then(
    () => current?.example === example && example.step !== undefined && seek(example.step),
  );
  // The time that the runtime takes to arrive is not the program's.
  await runtime.request("judgeEntry", "").catch(() => {});
}

/** Waits, within reason, for the run to end and for its picture to be drawn. */
async function settle({ stage }: Performer): Promise<void> {
  const pause = (): Promise<unknown> => new Promise((done) => setTimeout(done, STILL_MILLISECONDS));
  let deadline = Date.now() + PATIENCE_MILLISECONDS;
  while (["running", "seeking"].includes(phase.peek()) && Date.now() < deadline) await pause();
  if (busy.peek() || timeIsMoving.peek()) stop();
  deadline = Date.now() + PATIENCE_MILLISECONDS;
  for (let before = ""; Date.now() < deadline; before = stage.innerHTML, await pause()) {
    const isEmpty = stage.querySelector(".heap-view:empty, .diagram:not(:has(.drawing, .empty))");
    if (before === stage.innerHTML && !isEmpty && !busy.peek()) return;
  }
}

function endTurn(): void {
  if (!current) return;
  const { performer, example, unfollow } = current;
  const program = ranProgram.peek() ?? example.program;
  const place = { step: step.peek() ?? undefined, selection: selection.peek() ?? undefined };
  current = undefined;
  unfollow();
  for (const part of [performer.log, performer.stage]) freeze(part);
  performer.stage.onclick = () => perform(performer, { ...example, ...place, program });
}

/** Puts a copy in place of what Preact has drawn. */
function freeze(part: HTMLElement): void {
  const copy = part.cloneNode(true) as HTMLElement;
  const canvases = part.querySelectorAll("canvas");
  for (const [number, canvas] of copy.querySelectorAll("canvas").entries())
    canvas.getContext("2d")?.drawImage(canvases[number] as HTMLCanvasElement, 0, 0);
  const choices = part.querySelectorAll("select");
  for (const [number, choice] of copy.querySelectorAll("select").entries())
    choice.selectedIndex = choices[number]?.selectedIndex ?? 0;
  const { scrollTop } = part;
  render(null, part);
  part.replaceChildren(...copy.childNodes);
  part.scrollTop = scrollTop;
}
