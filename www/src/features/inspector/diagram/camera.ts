/** Which part of the diagram is in sight, and how large. */

import { type Box, bottom, clamp, type Point, right, type Size } from "./geometry.ts";

/** A point `p` of the diagram is drawn at `p * scale + (x, y)`. */
export interface Camera extends Point {
  readonly scale: number;
}

const PADDING = 14;
/** This much of the drawing stays in sight, however far it is dragged. */
const TETHER = 80;
const ZOOM = { least: 0.1, most: 5 };
/** A drawing is shown whole down to this scale. Presentation size raises it only part of the way. */
const WHOLE = 0.66;
/** Times the page's text size. A drawing too large to show whole pans, and stays at `least` or more. */
const FIT = { least: 0.75, most: 1.45 };

/** 1 at the page's normal size, and more at presentation size. */
export function textScale(): number {
  return Number.parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
}

export function fitted(
  drawing: Size,
  window: Size,
  whole = WHOLE * Math.sqrt(textScale()),
): Camera {
  const across = (window.width - 2 * PADDING) / drawing.width;
  const down = (window.height - 2 * PADDING) / drawing.height;
  const [least, most] = [FIT.least * textScale(), FIT.most * textScale()];
  const showsAll = Math.min(across, down, most);
  // Scrolling down is easier than scrolling across, so height alone shrinks the drawing less.
  const scale = showsAll >= whole ? showsAll : clamp(across, least, least * 1.2);
  return {
    scale,
    x: Math.max(PADDING, (window.width - drawing.width * scale) / 2),
    y: Math.max(PADDING, (window.height - drawing.height * scale) / 3),
  };
}

export function showingAll(drawing: Size, window: Size): Camera {
  return fitted(drawing, window, 0);
}

export function panned(camera: Camera, by: Point, drawing: Size, window: Size): Camera {
  const { x, y, scale } = camera;
  return {
    scale,
    x: clamp(x + by.x, TETHER - drawing.width * scale, window.width - TETHER),
    y: clamp(y + by.y, TETHER - drawing.height * scale, window.height - TETHER),
  };
}

/** Zooms so that what is at `pivot` in the window stays there. */
export function zoomed(camera: Camera, factor: number, pivot: Point): Camera {
  const scale = clamp(camera.scale * factor, Math.min(ZOOM.least, camera.scale), ZOOM.most);
  const growth = scale / camera.scale;
  return {
    scale,
    x: pivot.x - (pivot.x - camera.x) * growth,
    y: pivot.y - (pivot.y - camera.y) * growth,
  };
}

/** Pans as little as brings `box` into sight; the same camera if it is in sight already. */
export function revealing(camera: Camera, box: Box, window: Size): Camera {
  const { scale } = camera;
  const shift = (at: number, from: number, to: number, room: number): number =>
    at + from * scale >= 0 && at + to * scale <= room
      ? at
      : Math.max(3 * PADDING - from * scale, Math.min(at, room - 3 * PADDING - to * scale));
  const x = shift(camera.x, box.x, right(box), window.width);
  const y = shift(camera.y, box.y, bottom(box), window.height);
  return x === camera.x && y === camera.y ? camera : { x, y, scale };
}
