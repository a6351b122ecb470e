/**
 * What each entry of the tab's history remembers, for Back, Forward and reloads. An entry belongs to
 * one tab, and works with storage blocked.
 */

import type { Program } from "../../model/program.ts";

export interface TabMemory {
  /** The draft that was last open at this entry. */
  readonly draft?: string;
  /** What was opened since, if that is not a draft: an example that nobody has edited, say. */
  readonly program?: Program;
  /** True while a link's program runs by itself. If it is still true after a reload, that run did not end. */
  readonly previewing?: boolean;
  /** See `carry`. */
  readonly carried?: Readonly<Record<string, unknown>>;
}

const carriedIn = tabMemory().carried ?? {};
const toCarry = new Map<string, () => unknown>();

remember({ carried: undefined });
addEventListener("beforeunload", packForReload);
addEventListener("pagehide", packForReload);
// A phone may drop a hidden tab without a word.
document.addEventListener("visibilitychange", () => document.hidden && packForReload());

export function tabMemory(): TabMemory {
  return Object(history.state);
}

export function remember(change: TabMemory): void {
  try {
    history.replaceState({ ...tabMemory(), ...change }, "");
  } catch {
    // Browsers limit an entry's size and how often it changes. Drafts are stored all the same.
  }
}

/**
 * Takes something that only the page holds through a reload. Gives what `take` gave as the last
 * page went, which may have been of an earlier release: when its shape changes, so must its name.
 */
export function carry<Value>(name: string, take: () => Value): Value | undefined {
  toCarry.set(name, take);
  return carriedIn[name] as Value | undefined;
}

/** Packs first, as not every browser tells a page of its end while it can still change its entry. */
export function reload(): void {
  packForReload();
  location.reload();
}

function packForReload(): void {
  remember({ carried: Object.fromEntries([...toCarry].map(([name, take]) => [name, take()])) });
}

/** Puts `fragment` in the address bar, or with "" takes the link there away. */
export function setFragment(fragment: string): void {
  if (fragment === location.hash.slice(1)) return;
  history.replaceState(
    history.state,
    "",
    pageAddress(location.search) + (fragment && `#${fragment}`),
  );
}

export function pageAddress(query = ""): string {
  return location.origin + location.pathname + query;
}
