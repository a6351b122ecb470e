/**
 * Drafts in local storage, each under a key of its own so that tabs never rewrite a shared list:
 *
 *     ten.draft.ID = { "version": 1, "revision", "savedAt", "files", "input", "inputEnds" }
 */

import { embedded } from "../../model/layout.ts";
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

/** Drafts that storage refused, and those of an embed, which uses none. They last as long as the tab. */
export const unstored = new Map<string, Draft>();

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
  unstored.set(draft.id, draft);
  if (embedded) return "saved";
  try {
    localStorage.setItem(storageKey(draft.id), JSON.stringify(writeDraft(draft)));
    unstored.delete(draft.id);
    return "saved";
  } catch (error) {
    return error instanceof Error && error.name === "QuotaExceededError" ? "full" : "blocked";
  }
}

export function deleteDraft(id: string): void {
  unstored.delete(id);
  if (storedIds().includes(id)) localStorage.removeItem(storageKey(id));
}

export function readStored(id: string): Draft | null {
  try {
    return embedded
      ? null
      : readDraft(id, JSON.parse(localStorage.getItem(storageKey(id)) ?? "{}"));
  } catch {
    return null;
  }
}

/** A draft as it is stored. */
export function writeDraft({ revision, savedAt, program }: Draft): object {
  return { version: VERSION, revision, savedAt, ...program };
}

export function readDraft(id: string, stored: unknown): Draft | null {
  const { version, revision, savedAt } = Object(stored) as Record<string, unknown>;
  const program = version === VERSION ? readProgram(stored) : null;
  const time = new Date(Number(savedAt)).getTime() || 0;
  return program && { id, revision: String(revision), savedAt: time, program };
}

export function randomName(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(2)), (part) => part.toString(36)).join(
    "",
  );
}

export function storedKeys(): string[] {
  try {
    return embedded ? [] : Object.keys(localStorage);
  } catch {
    return [];
  }
}

function storedIds(): string[] {
  return storedKeys().flatMap((key) => (key.startsWith(PREFIX) ? key.slice(PREFIX.length) : []));
}
