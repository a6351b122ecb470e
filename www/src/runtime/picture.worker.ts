/**
 * Hands the page what has changed in the picture that is shown: the run's own, or the replay's.
 *
 * The page takes drawings when it has painted the last ones, and a run that is ahead waits for
 * that. So an endless drawing piles up nowhere, and `frame()` keeps the pace of the screen.
 */

import type { EncodedDrawings } from "../../../web/js/drawings.ts";
import type { Machine } from "../../../web/pkg/ten.js";
import { handle, notify } from "./serve.ts";
import { session } from "./session.ts";

export interface PictureUpdate {
  /** Has another run begun since the last update? */
  readonly isNewRun: boolean;
  /** Is the shown step one before anything was drawn? */
  readonly isBlank: boolean;
  readonly drawings: EncodedDrawings;
}

declare module "./protocol.ts" {
  interface Requests {
    /** Answers null if nothing has changed. */
    takeDrawings(nothing: null): PictureUpdate | null;
    pictureAsSvg(nothing: null): { svg: string | undefined; droppedShapes: number };
  }
  interface Notices {
    /** A run has drawings to take. It is not said again until they have been taken. */
    drawn: null;
  }
}

/** This soon after a frame, half of the next is not worth a message. A run's end brings the page anyway. */
const QUIET_MILLISECONDS = 100;

/** A run and its replays draw the same, so a count of drawings names one state of the picture. */
let takenCount = 0;
let isNewRun = false;
/** The exception: an entry at a step has drawn what the run does not. */
let hasStrayed = false;
let isAnnounced = false;
let quietUntil = 0;
let onTaken: (() => void) | undefined;

export function startPicture(): void {
  [takenCount, isNewRun, hasStrayed, quietUntil] = [0, true, false, 0];
  announce();
}

export function noteStrayDrawing(): void {
  hasStrayed = true;
}

/** Tells the page of any new drawings. `taken` is called when it comes for them. */
export function offerDrawings(machine: Machine, taken: () => void): void {
  onTaken = taken;
  const isDue = machine.isPictureDue;
  if (isDue) quietUntil = performance.now() + QUIET_MILLISECONDS;
  const isWorthShowing = machine.drawingCount !== takenCount && performance.now() > quietUntil;
  if (!isAnnounced && (isDue || isWorthShowing)) announce();
}

function announce(): void {
  isAnnounced = true;
  notify("drawn", null);
}

handle("takeDrawings", () => {
  const { machine } = session;
  const count = machine.drawingCount;
  const isWhole = isNewRun || hasStrayed || count < takenCount;
  const hasChanged = isWhole || count > takenCount || machine.isPictureDue;
  const drawings = hasChanged && machine.takeDrawings(isWhole ? 0 : takenCount);
  // Once the replay is left, one whole picture has put things right.
  hasStrayed &&= machine === session.playing("shown");
  const update = drawings ? { isNewRun, isBlank: count === 0, drawings } : null;
  [takenCount, isNewRun, isAnnounced] = [count, false, false];
  onTaken?.();
  return update;
});

handle("pictureAsSvg", () => {
  const { machine } = session;
  return { svg: machine.pictureAsSvg(), droppedShapes: machine.droppedShapes };
});
