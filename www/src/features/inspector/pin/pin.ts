/** A view that is kept as it was, through steps, edits and runs. */

import { effect, signal } from "@preact/signals";
import { step, view } from "../../../model/inspection.ts";
import { hasPin } from "../../../model/panes.ts";
import type { Program } from "../../../model/program.ts";
import { ranProgram } from "../../../model/run.ts";
import { runtime } from "../../../runtime/client.ts";
import type { LogicState } from "../data.ts";
import { readShownGraph, type Unfolded } from "../graph.ts";
import { drawnLogic } from "../logic/subject.ts";

/** Of the living records, and the indexes that they are on. */
export interface Totals {
  readonly records: number;
  readonly indexes: number;
  readonly bytes: number;
}

export interface Pin extends Unfolded {
  readonly program: Program | null;
  readonly step: number | null;
  readonly totals: Totals;
  /** For a view other than the Diagram and Text, which `graph` is enough for: a copy of its page. */
  readonly sheet: HTMLElement | undefined;
  /** If the view showed Prolog's memory in place of Ten's. */
  readonly logic: LogicState | undefined;
}

/** More constructors than any program has. */
const ALL = 1 << 20;

export const pin = signal<Pin | null>(null);

effect(() => {
  hasPin.value = pin.value !== null;
});

/** `sheet` is the element of the open view, if it has one. */
export async function pinShown(sheet: HTMLElement | null): Promise<void> {
  const moment = { program: ranProgram.value, step: step.value, logic: drawnLogic.value };
  const copy = sheet && view.value !== "text" ? stillCopyOf(sheet) : undefined;
  const [unfolded, totals] = await Promise.all([readShownGraph(), readTotals()]);
  if (unfolded && totals) pin.value = { ...unfolded, ...moment, totals, sheet: copy };
}

export async function readTotals(): Promise<Totals | undefined> {
  const families = (await runtime.request("memory", { count: ALL }))?.constructors.items;
  return families?.reduce(
    (sum, { records, indexes, recordBytes, indexBytes }) => ({
      records: sum.records + records,
      indexes: sum.indexes + indexes,
      bytes: sum.bytes + recordBytes + indexBytes,
    }),
    { records: 0, indexes: 0, bytes: 0 },
  );
}

/** Its controls show what they did, and do nothing. */
function stillCopyOf(sheet: HTMLElement): HTMLElement {
  const copy = sheet.cloneNode(true) as HTMLElement;
  const chosen = [...sheet.querySelectorAll("select")].map(({ value }) => value);
  for (const [at, select] of [...copy.querySelectorAll("select")].entries()) {
    select.value = chosen[at] ?? "";
  }
  for (const buttons of copy.querySelectorAll(".export-buttons")) buttons.remove();
  for (const control of copy.querySelectorAll("button, select, input")) {
    control.setAttribute("disabled", "");
  }
  for (const named of copy.querySelectorAll("[id], [for]")) {
    named.removeAttribute("id");
    named.removeAttribute("for");
  }
  return copy;
}
