/** The classes that mark a row or a cell as selected, or as changed by the last step. */

import { changes } from "../../../model/inspection.ts";
import { selected } from "../selection.ts";
import { tagOfChange, tagsOfFinding } from "../tags.ts";

/** For whatever has any of `tags`. */
export function marksOf(...tags: string[]): string {
  const has = (among: string[]): boolean => among.some((tag) => tags.includes(tag));
  const isSelected = has(tagsOfFinding(selected.value));
  return `${isSelected ? "selected" : ""} ${has(changes.value.map(tagOfChange)) ? "changed" : ""}`;
}

/** Scrolls the nearest scrolling pane, and not the page, until `element` is in sight. */
export function scrollTo(element: Element | null | undefined): void {
  const pane = element?.closest(".scrolls, .sheet");
  if (!element || !pane) return;
  const [item, room] = [element.getBoundingClientRect(), pane.getBoundingClientRect()];
  if (item.top < room.top + item.height || item.bottom > room.bottom) {
    pane.scrollTop += item.top - room.top - room.height / 3;
  }
}
