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

/** A run and its replays draw the same, so a count of drawings names one state of the picture. */
let takenCount = 0;
let isNewRun = false;
let isAnnounced = false;
let onTaken: (() => void) | undefined;

export function startPicture(): void {
  [takenCount, isNewRun] = [0, true];
  announce();
}

/** Tells the page of any new drawings. `taken` is called when it comes for them. */
export function offerDrawings(machine: Machine, taken: () => void): void {
  onTaken = taken;
  if (!isAnnounced && (machine.drawingCount !== takenCount || machine.isPictureDue)) announce();
}

function announce(): void {
  isAnnounced = true;
  notify("drawn", null);
}

handle("takeDrawings", () => {
  const { machine } = session;
  const count = machine.drawingCount;
  const hasChanged = isNewRun || count !== takenCount || machine.isPictureDue;
  const drawings = hasChanged && machine.takeDrawings(count < takenCount ? 0 : takenCount);
  const update = drawings ? { isNewRun, isBlank: count === 0, drawings } : null;
  [takenCount, isNewRun, isAnnounced] = [count, false, false];
  onTaken?.();
  return update;
});

handle("pictureAsSvg", () => {
  const { machine } = session;
  return { svg: machine.pictureAsSvg(), droppedShapes: machine.droppedShapes };
});
