/**
 * How far the reader has come. Each lesson has a key of its own in local storage, so that tabs
 * never rewrite a shared list:
 *
 *     ten.lesson.NAME = { "version": 1, "solved", "draft", "openedAt" }
 *
 * A teacher's course has `ten.course.PATH/NAME` instead, with the path of its folder on the host.
 */

import { signal } from "@preact/signals";
import { courseFolder } from "../../model/layout.ts";
import { courseAddress } from "./catalogue.ts";

export interface Progress {
  readonly solved: boolean;
  /** The id of the draft that holds the reader's attempt. */
  readonly draft: string | null;
  /** Milliseconds since 1970, or 0. */
  readonly openedAt: number;
}

const PREFIX = courseFolder === null ? "ten.lesson." : `ten.course.${courseAddress()?.pathname}`;
const VERSION = 1;

/** What storage refused. It lasts as long as the page. */
const unstored = new Map<string, Progress>();
/** Goes up at each change, here or in another tab. */
const revision = signal(0);

export function progressOf(name: string): Progress {
  revision.value;
  return unstored.get(name) ?? readStored(name);
}

export function noteProgress(name: string, change: Partial<Progress>): void {
  const progress = { ...(unstored.get(name) ?? readStored(name)), ...change };
  try {
    localStorage.setItem(PREFIX + name, JSON.stringify({ version: VERSION, ...progress }));
    unstored.delete(name);
  } catch {
    unstored.set(name, progress);
  }
  revision.value = revision.peek() + 1;
}

function readStored(name: string): Progress {
  try {
    const { solved, draft, openedAt } = JSON.parse(localStorage.getItem(PREFIX + name) ?? "{}");
    return {
      solved: solved === true,
      draft: typeof draft === "string" ? draft : null,
      openedAt: Number(openedAt) || 0,
    };
  } catch {
    return { solved: false, draft: null, openedAt: 0 };
  }
}

addEventListener("storage", ({ key }) => {
  if (key === null || key.startsWith(PREFIX)) revision.value++;
});
