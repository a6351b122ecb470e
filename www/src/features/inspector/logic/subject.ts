/** Decides when a view shows Prolog's memory in place of Ten's. */

import { computed, effect, signal } from "@preact/signals";
import { selection, step } from "../../../model/inspection.ts";
import { moment, ranProgram } from "../../../model/run.ts";
import { isRecord, itemAt, type LogicState, type ObjectId } from "../data.ts";
import { selected } from "../selection.ts";
import { isLogic } from "./names.ts";

/** "whole" is a snippet's Diagram, which is as tall as its picture. */
export type LogicForm = "diagram" | "whole" | "bytes" | "text";

/** What the open view has drawn of Prolog's memory, for Pin to keep. */
export const drawnLogic = signal<LogicState | undefined>(undefined);

/** The query that the step is a port of. */
const running = computed(() => (step.value === null ? undefined : moment.value?.query));

const chosen = computed((): ObjectId | undefined => {
  const { object, slot, binding } = selected.value ?? {};
  const field = isRecord(object) && slot !== undefined && itemAt(object.body.slots, slot);
  const { id, text } = (field || binding)?.value ?? { id: object?.id, text: object?.name };
  return isLogic(text) ? id : undefined;
});

/** Which came last: stepping into a query, selecting something, or asking for Ten's heap. */
const latest = signal<"step" | "selection" | "ten">("step");
effect(() => {
  void [selection.value, ranProgram.value];
  latest.value = "selection";
});
effect(() => {
  if (running.value !== undefined && latest.peek() !== "ten") latest.value = "step";
});

/** The query or the database that is shown. */
export const shown = computed((): ObjectId | undefined => {
  if (latest.value === "ten") return undefined;
  const followsStep = latest.value === "step" || selection.value === null;
  return (followsStep ? running.value : undefined) ?? chosen.value;
});

export function showTensHeap(): void {
  selection.value = null;
  latest.value = "ten";
}

export function showLogic(): void {
  latest.value = "step";
}

export const canShowLogic = computed(() => (running.value ?? chosen.value) !== undefined);
