/**
 * What this tab remembers across a reload. It lives in the history entry, which belongs to one tab
 * and works with storage blocked.
 */

export interface TabMemory {
  /** The draft that this tab last edited. */
  readonly draft?: string;
  /** True while a link's program runs by itself. If it is still true after a reload, that run did not end. */
  readonly previewing?: boolean;
}

export function tabMemory(): TabMemory {
  return Object(history.state);
}

export function remember(change: TabMemory): void {
  history.replaceState({ ...tabMemory(), ...change }, "");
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
