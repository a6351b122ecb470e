/** Keeps the Picture in step with the run or the step that is shown. The rest loads when a program draws. */

import { effect, signal } from "@preact/signals";
import { phase, runState, signalOf } from "../../model/run.ts";
import { runtime } from "../../runtime/client.ts";
import type { PictureUpdate } from "../../runtime/picture.worker.ts";

/** A new run has this long to draw before the Picture goes, so that running again moves nothing. */
const LINGER_MILLISECONDS = 400;

export const hasPicture = signal(false);

let easel: typeof import("./easel.ts") | undefined;
let isTaking = false;
let isStale = false;
let shown = Promise.resolve();
let hiding: ReturnType<typeof setTimeout> | undefined;
/** Ends the painting of drawings that no longer matter. */
let painting = new AbortController();

export function followPicture(): void {
  const heapVersion = signalOf("heapVersion");
  runtime.on("drawn", takeDrawings);
  effect(() => {
    if (phase.value !== "idle") return;
    painting.abort();
    hide();
  });
  // The heap changes whenever another step is shown.
  heapVersion.subscribe(() => (hasPicture.peek() || runState().step !== null) && takeDrawings());
}

/** The next drawings are fetched while the last are painted, and no further ahead than that. */
async function takeDrawings(): Promise<void> {
  isStale = true;
  if (isTaking) return;
  isTaking = true;
  while (isStale) {
    isStale = false;
    const update = await runtime.request("takeDrawings", null).catch(() => null);
    await shown;
    // If the painter cannot be fetched, the Picture says so.
    if (update && runState().phase !== "idle") shown = show(update).catch(() => {});
  }
  isTaking = false;
}

async function show({ isNewRun, isBlank, drawings }: PictureUpdate): Promise<void> {
  clearTimeout(hiding);
  if (isBlank || isNewRun) easel?.painter.blank();
  if (isBlank) {
    if (isNewRun) hiding = setTimeout(hide, LINGER_MILLISECONDS);
    return;
  }
  hasPicture.value = true;
  painting = new AbortController();
  easel ??= await import("./easel.ts");
  await easel.paint(drawings, painting.signal);
}

function hide(): void {
  hasPicture.value = false;
}
