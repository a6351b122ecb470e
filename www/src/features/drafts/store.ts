/**
 * Drafts in local storage, each under a key of its own so that tabs never rewrite a shared list:
 *
 *     ten.draft.ID = { "version": 1, "revision", "savedAt", "files", "input", "inputEnds" }
 */

import { type Program, readProgram } from "../../model/program.ts";

export interface Draft {
  readonly id: string;
  /** New at each save, so a tab can tell that another has saved since it last looked. */
  readonly revision: string;
  /** Milliseconds since 1970. */
  readonly savedAt: number;
  readonly program: Program;
}

const PREFIX = "ten.draft.";
const VERSION = 1;

/** Drafts that storage refused. They last as long as the page. */
const unstored = new Map<string, Draft>();

export function storageKey(id: string): string {
  return PREFIX + id;
}

export function findDraft(id: string): Draft | null {
  return unstored.get(id) ?? readStored(id);
}

/** Newest first. */
export function listDrafts(): Draft[] {
  const ids = new Set([...unstored.keys(), ...storedIds()]);
  return [...ids].flatMap((id) => findDraft(id) ?? []).sort((a, b) => b.savedAt - a.savedAt);
}

export function saveDraft(draft: Draft): "saved" | "full" | "blocked" {
  const { id, revision, savedAt, program } = draft;
  try {
    const stored = JSON.stringify({ version: VERSION, revision, savedAt, ...program });
    localStorage.setItem(storageKey(id), stored);
    unstored.delete(id);
    return "saved";
  } catch (error) {
    unstored.set(id, draft);
    return error instanceof Error && error.name === "QuotaExceededError" ? "full" : "blocked";
  }
}

export function deleteDraft(id: string): void {
  unstored.delete(id);
  if (storedIds().includes(id)) localStorage.removeItem(storageKey(id));
}

export function hasUnstoredDrafts(): boolean {
  return unstored.size > 0;
}

export function readStored(id: string): Draft | null {
  try {
    const stored = JSON.parse(localStorage.getItem(storageKey(id)) ?? "{}");
    const program = stored.version === VERSION ? readProgram(stored) : null;
    return (
      program && {
        id,
        revision: String(stored.revision),
        savedAt: Number(stored.savedAt) || 0,
        program,
      }
    );
  } catch {
    return null;
  }
}

function storedIds(): string[] {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return keys.map((key) => key.slice(PREFIX.length));
  } catch {
    return [];
  }
}
