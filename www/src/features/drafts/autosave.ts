/**
 * Saves the editor's program as it changes.
 *
 * Invariant: a tab writes over a stored draft only if it holds that draft's latest revision.
 * Otherwise it goes on under a new id, so two tabs that open one draft end with one each.
 */

import { effect, signal, untracked } from "@preact/signals";
import { embedded } from "../../model/layout.ts";
import { dismissBanner, showBanner } from "../../model/messages.ts";
import { currentProgram, type Program, sameProgram } from "../../model/program.ts";
import { downloadProgram } from "../files/download.ts";
import { remember, setFragment } from "../share/history.ts";
import { type Draft, hasUnstoredDrafts, readStored, saveDraft, storageKey } from "./store.ts";

export type { Draft };

const DELAY_MILLISECONDS = 150;

/** The draft that the editor holds. An example or a link has none until it is edited. */
export const currentDraft = signal<Draft | null>(null);

/** The program as last opened or saved. */
let settled = currentProgram();
/** The revision that this tab last read from storage or wrote there. */
let storedRevision: string | undefined;
/** Whether the current draft holds edits made in this tab. */
let edited = false;
let lastResult = "saved";
let timer: ReturnType<typeof setTimeout> | undefined;

export function startAutosave(): void {
  if (embedded) return;
  effect(() => {
    if (sameProgram(currentProgram(), settled)) return;
    // The link no longer says what the editor holds, and on a reload it would hide the edit.
    setFragment("");
    timer ??= setTimeout(saveEdits, DELAY_MILLISECONDS);
  });
  document.addEventListener("visibilitychange", saveEdits);
  addEventListener("beforeunload", (event) => {
    saveEdits();
    if (hasUnstoredDrafts()) event.preventDefault();
  });
  addEventListener("pagehide", saveEdits);
  addEventListener("storage", ({ key, newValue }) => {
    // Another tab has written over this one's edits, which so need a draft of their own.
    const draft = currentDraft.value;
    if (draft && edited && newValue !== null && key === storageKey(draft.id)) saveNow();
  });
}

/** Saves the editor's program before `program` takes its place. Returns the draft left behind. */
export function switchDraft(program: Program, draft?: Draft): Draft | null {
  if (embedded) return null;
  return untracked(() => {
    saveEdits();
    const left = currentDraft.value;
    setFragment("");
    settled = program;
    edited = false;
    storedRevision = draft?.revision;
    currentDraft.value = draft ?? null;
    if (draft) remember({ draft: draft.id });
    return left?.id === draft?.id ? null : left;
  });
}

export function saveEdits(): void {
  clearTimeout(timer);
  timer = undefined;
  if (!sameProgram(currentProgram(), settled)) saveNow();
}

/** Saves the editor's program even if it is as it was opened. */
export function saveNow(): void {
  if (embedded) return;
  const before = currentDraft.value;
  const stored = before && readStored(before.id);
  const isOurs = before && (!stored || stored.revision === storedRevision);
  const id = isOurs ? before.id : randomName();
  const draft = { id, revision: randomName(), savedAt: Date.now(), program: currentProgram() };
  const result = saveDraft(draft);
  if (result === "saved") storedRevision = draft.revision;
  settled = draft.program;
  edited = true;
  currentDraft.value = draft;
  if (id !== before?.id) remember({ draft: id });
  if (result !== lastResult) report(result);
  lastResult = result;
}

function report(result: ReturnType<typeof saveDraft>): void {
  if (result === "saved") {
    dismissBanner("storage");
    return;
  }
  const remedy = result === "full" ? "Delete old drafts, or download" : "Download";
  showBanner({
    topic: "storage",
    tone: "problem",
    text: `This browser's storage is ${result}, so your work is not being saved. ${remedy} the program to keep it.`,
    action: { label: "Download", perform: () => downloadProgram(currentProgram()) },
  });
}

function randomName(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(2)), (part) => part.toString(36)).join(
    "",
  );
}
