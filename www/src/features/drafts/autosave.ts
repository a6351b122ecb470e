/**
 * Saves the editor's program as it changes.
 *
 * Invariant: a tab writes over a stored draft only if it holds that draft's latest revision.
 * Otherwise it goes on under a new id, so two tabs that open one draft end with one each.
 */

import { effect, signal, untracked } from "@preact/signals";
import { embedded } from "../../model/layout.ts";
import { dismissBanner, showBanner, showToast } from "../../model/messages.ts";
import { currentProgram, type Program, sameProgram } from "../../model/program.ts";
import { downloadProgram } from "../files/download.ts";
import { carry, remember, setFragment } from "../share/history.ts";
import { askToPersist } from "./persistence.ts";
import { type Draft, randomName, readStored, saveDraft, storageKey, unstored } from "./store.ts";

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
  const carried = carry("unstoredDrafts", () => {
    saveEdits();
    return [...unstored.values()];
  });
  for (const draft of carried ?? []) {
    if (draft.savedAt > (readStored(draft.id)?.savedAt ?? 0)) saveDraft(draft);
  }
  effect(() => {
    if (sameProgram(currentProgram(), settled)) return;
    // The link no longer says what the editor holds, and on a reload it would hide the edit.
    if (!embedded) setFragment("");
    // The history entry must know its draft at once: when the user has left it, it is too late.
    if (currentDraft.peek()) timer ??= setTimeout(saveEdits, DELAY_MILLISECONDS);
    else untracked(saveNow);
  });
  document.addEventListener("visibilitychange", saveEdits);
  addEventListener("beforeunload", (event) => {
    saveEdits();
    if (unstored.size > 0 && !embedded) event.preventDefault();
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
  return untracked(() => {
    saveEdits();
    const left = currentDraft.value;
    if (!embedded) setFragment("");
    settled = program;
    edited = false;
    storedRevision = draft?.revision;
    currentDraft.value = draft ?? null;
    rememberOpened();
    return embedded || left?.id === draft?.id ? null : left;
  });
}

export function saveEdits(): void {
  clearTimeout(timer);
  timer = undefined;
  if (!sameProgram(currentProgram(), settled)) saveNow();
}

/** Saves the editor's program even if it is as it was opened. */
export function saveNow(): void {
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
  if (id !== before?.id) rememberOpened();
  if (result !== lastResult) report(result);
  lastResult = result;
  if (result === "saved" && !embedded) askToPersist();
}

/** Ctrl+S. Where a draft would not last, saving is downloading. */
export function saveOnRequest(): void {
  const download = (): void => downloadProgram(currentProgram());
  saveNow();
  if (embedded || lastResult !== "saved") download();
  else showToast({ text: "Saved in Drafts.", action: { label: "Download", perform: download } });
}

/** Has the history entry remember what the editor holds. */
export function rememberOpened(): void {
  const draft = currentDraft.peek();
  remember(draft ? { draft: draft.id, program: undefined } : { program: settled });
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
