/** All drafts and all progress in lessons as one file. `docs/links.md` defines it. */

import { sameProgram } from "../../model/program.ts";
import { download } from "../files/download.ts";
import {
  findDraft,
  listDrafts,
  randomName,
  readDraft,
  saveDraft,
  storedKeys,
  writeDraft,
} from "./store.ts";

const FORMAT = "ten-playground-backup";
const VERSION = 1;
const PROGRESS_KEY = /^ten\.(lesson|course)\./;

type Fields = Record<string, unknown>;

export function exportBackup(): void {
  const drafts = listDrafts().map((draft) => [draft.id, writeDraft(draft)]);
  const progress = storedKeys()
    .filter((key) => PROGRESS_KEY.test(key))
    .map((key) => [key, storedProgress(key)]);
  const backup = {
    format: FORMAT,
    version: VERSION,
    drafts: Object.fromEntries(drafts),
    progress: Object.fromEntries(progress),
  };
  const day = new Date().toISOString().slice(0, 10);
  download(`ten-drafts-${day}.json`, JSON.stringify(backup, null, 1), "application/json");
}

/** Whether `text` means to be a backup, even if it is damaged. */
export function isBackup(text: string): boolean {
  return /^\s*\{/.test(text) && new RegExp(`"format"\\s*:\\s*"${FORMAT}"`).test(text);
}

/** Adds a backup to what is here, and replaces nothing. Says what it did, or throws what went wrong. */
export function importBackup(text: string): string {
  const damaged = new Error("This backup is damaged or was cut short, so nothing was imported.");
  const backup = parse(text);
  if (Number(backup.version) > VERSION)
    throw new Error(
      "This backup was made by a newer playground. Reload the page to update this one.",
    );
  if (backup.version !== VERSION || !isObject(backup.drafts) || !isObject(backup.progress))
    throw damaged;
  const drafts = Object.entries(backup.drafts).map(([id, stored]) => readDraft(id, stored));
  const progress = Object.entries(backup.progress).filter(([key]) => PROGRESS_KEY.test(key));
  if (!drafts.every((draft) => draft !== null)) throw damaged;

  const present = listDrafts();
  const idsHere = new Map<unknown, string>();
  let [added, isAllStored] = [0, true];
  for (const draft of drafts) {
    const twin = present.find(({ program }) => sameProgram(program, draft.program));
    const id = twin?.id ?? (findDraft(draft.id) ? randomName() : draft.id);
    idsHere.set(draft.id, id);
    if (twin) continue;
    added++;
    if (saveDraft({ ...draft, id }) !== "saved") isAllStored = false;
  }
  try {
    for (const [key, theirs] of progress) mergeProgress(key, Object(theirs), idsHere);
  } catch {
    isAllStored = false;
  }
  // Other tabs hear of the change by themselves, but this one must be told.
  dispatchEvent(new StorageEvent("storage"));
  if (!isAllStored)
    throw new Error(
      "This browser's storage is full or blocked, so the drafts will last only as long as this tab. Keep the file.",
    );
  const some = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
  return `Imported ${some(added, "new draft")}, and progress in ${some(progress.length, "lesson")}.`;
}

function mergeProgress(key: string, theirs: Fields, idsHere: Map<unknown, string>): void {
  const ours = storedProgress(key);
  const merged = {
    version: 1,
    solved: ours.solved === true || theirs.solved === true,
    draft: findDraft(String(ours.draft))?.id ?? idsHere.get(theirs.draft) ?? null,
    openedAt: Math.max(Number(ours.openedAt) || 0, Number(theirs.openedAt) || 0),
  };
  localStorage.setItem(key, JSON.stringify(merged));
}

function storedProgress(key: string): Fields {
  return parse(localStorage.getItem(key) ?? "");
}

/** What is not JSON has no fields. */
function parse(text: string): Fields {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}

function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null;
}
