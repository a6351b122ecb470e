/** What the user has typed for `input()` and no program has read yet. None of it is ever dropped. */

import { computed, effect, signal, untracked } from "@preact/signals";
import { supplyInput } from "../../model/actions.ts";
import { busy, phase } from "../../model/run.ts";
import { carry } from "../share/history.ts";

/** The text in the field. What one run leaves there is offered to the next. */
export const unsent = signal("");
unsent.value = carry("unsentInput", () => unsent.value) ?? "";

/** What was sent while the program was still busy with the line before. */
const ahead = signal<readonly { readonly line: string | null; readonly isLast: boolean }[]>([]);
const hasAsked = signal(false);

/** The field stays between one question and the next, so that it misses no key of a fast typist. */
export const takesInput = computed(
  () => phase.value === "waiting" || (hasAsked.value && phase.value === "running"),
);

export function sendLine(): void {
  send(unsent.value, false);
}

/** What is in the field goes first. */
export function endInput(): void {
  send(unsent.value || null, true);
}

function send(line: string | null, isLast: boolean): void {
  unsent.value = "";
  ahead.value = [...ahead.value, { line, isLast }];
}

effect(() => {
  const [next, ...rest] = ahead.value;
  if (phase.value !== "waiting") return;
  hasAsked.value = !next?.isLast;
  if (!next) return;
  ahead.value = rest;
  untracked(() => supplyInput(next.line, next.isLast));
});

effect(() => {
  if (busy.value) return;
  untracked(() => {
    const lines = ahead.value.flatMap(({ line }) => line ?? []);
    unsent.value = [...lines, unsent.value].join("\n").replace(/\n$/, "");
    ahead.value = [];
    hasAsked.value = false;
  });
});
