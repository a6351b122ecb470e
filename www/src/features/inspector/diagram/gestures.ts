/** Turns drags, pinches and the wheel into pans and zooms. */

import type { Point } from "./geometry.ts";

export interface Steering {
  pan(by: Point): void;
  /** `pivot` is measured from the element's corner. */
  zoom(factor: number, pivot: Point): void;
  /** Returns whether there was anything more to scroll to. If not, the page around may scroll. */
  scroll(by: Point): boolean;
}

/** A press that moves less than this is a click. */
const SLACK = 5;
const LINE_HEIGHT = 20;

/** Listens until the returned function is called. */
export function listenForGestures(element: HTMLElement, steering: () => Steering): () => void {
  const pointers = new Map<number, Point>();
  let dragging = false;
  const listening = new AbortController();
  const on = <Name extends keyof HTMLElementEventMap>(
    name: Name,
    listen: (event: HTMLElementEventMap[Name]) => void,
  ): void =>
    element.addEventListener(name, listen, {
      signal: listening.signal,
      passive: false,
      capture: true,
    });
  const pointOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = element.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };
  const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

  on("pointerdown", (event) => {
    if (event.isPrimary) pointers.clear();
    if (pointers.size === 0) dragging = false;
    if (event.button === 0) pointers.set(event.pointerId, pointOf(event));
  });
  on("pointermove", (event) => {
    const from = pointers.get(event.pointerId);
    const to = pointOf(event);
    if (!from || event.buttons === 0 || (!dragging && distance(from, to) < SLACK)) return;
    dragging = true;
    element.setPointerCapture(event.pointerId);
    const other = [...pointers.values()].find((point) => point !== from);
    pointers.set(event.pointerId, to);
    steering().pan({ x: (to.x - from.x) / pointers.size, y: (to.y - from.y) / pointers.size });
    if (other) {
      const pivot = { x: (to.x + other.x) / 2, y: (to.y + other.y) / 2 };
      steering().zoom(distance(to, other) / Math.max(1, distance(from, other)), pivot);
    }
  });
  on("pointerup", (event) => pointers.delete(event.pointerId));
  on("pointercancel", (event) => pointers.delete(event.pointerId));
  on("click", (event) => dragging && event.stopPropagation());
  on("wheel", (event) => {
    const unit = event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : LINE_HEIGHT;
    const [across, down] = [-event.deltaX * unit, -event.deltaY * unit];
    // A pinch on a trackpad arrives as the wheel with Ctrl held.
    if (event.ctrlKey || event.metaKey) {
      steering().zoom(1.01 ** Math.max(-25, Math.min(25, down)), pointOf(event));
    } else if (!steering().scroll({ x: across, y: down })) {
      return;
    }
    event.preventDefault();
  });
  return () => listening.abort();
}
