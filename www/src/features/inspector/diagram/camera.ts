/** Which part of the diagram is in sight, and how large. */

import { type Box, bottom, clamp, type Point, right, type Size, unionOf } from "./geometry.ts";

/** A point `p` of the diagram is drawn at `p * scale + (x, y)`. */
export interface Camera extends Point {
  readonly scale: number;
}

const PADDING = 14;
/** This much of the drawing stays in sight, however far it is dragged. */
const TETHER = 80;
/** This much of a box is shown if all of it cannot be. */
const START = 64;
const ZOOM = { least: 0.1, most: 5 };
/** At this scale the smallest text in a drawing is just over 11 px. */
const LEGIBLE = 0.92;
/** A drawing is shown whole down to this scale. Presentation size raises it only part of the way. */
const WHOLE = 0.66;
/** Times the page's text size. */
const LARGEST = 1.45;

/** 1 at the page's normal size, and more at presentation size. */
function textScale(): number {
  const root = document.documentElement;
  // A snippet is in somebody else's page, whose root says nothing of the snippet's text.
  if (!["normal", "presentation"].includes(root.dataset.size ?? "")) return 1;
  return Number.parseFloat(getComputedStyle(root).fontSize) / 16;
}

/** The height of the window that shows all of a drawing, or else all its height at a legible size. */
export function heightFor(drawing: Size, width: number): number {
  const across = (width - 2 * PADDING) / drawing.width;
  return Math.ceil(drawing.height * (across < WHOLE ? LEGIBLE : Math.min(across, 1))) + 2 * PADDING;
}

/** How much of a drawing a window can show legibly. */
export function roomIn({ width, height }: Size): Size {
  const scale = LEGIBLE * textScale();
  return { width: (width - 2 * PADDING) / scale, height: (height - 2 * PADDING) / scale };
}

/** The least scale that the camera takes by itself. */
export function leastScale(staysLegible: boolean): number {
  return (staysLegible ? LEGIBLE : WHOLE) * Math.sqrt(textScale());
}

/** All of the drawing, if that takes no scale below `least`. Otherwise its start, at a legible size. */
export function fitted(drawing: Size, window: Size, least: number): Camera {
  const showsAll = Math.min(scaleToShow(drawing, window), LARGEST * textScale());
  const across = (window.width - 2 * PADDING) / drawing.width;
  const legible = LEGIBLE * textScale();
  const scale =
    showsAll >= least ? showsAll : across >= least ? Math.min(across, legible) : legible;
  return {
    scale,
    x: Math.max(PADDING, (window.width - drawing.width * scale) / 2),
    y: Math.max(PADDING, (window.height - drawing.height * scale) / 3),
  };
}

function scaleToShow({ width, height }: Size, window: Size): number {
  return Math.min((window.width - 2 * PADDING) / width, (window.height - 2 * PADDING) / height);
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

/**
 * Brings into sight as many of `boxes` as a scale of `least` allows, moving as little as it can. It
 * gives the same camera if they are in sight already.
 */
export function revealing(
  camera: Camera,
  boxes: readonly Box[],
  window: Size,
  least: number,
): Camera {
  const fits = (some: readonly Box[]): boolean =>
    scaleToShow(unionOf(some), window) >= Math.min(least, camera.scale);
  const shown: Box[] = [];
  for (const box of boxes) {
    const start = {
      ...box,
      width: Math.min(box.width, START),
      height: Math.min(box.height, START),
    };
    shown.push(...[box, start].filter((part) => fits([...shown, part])).slice(0, 1));
  }
  const box = unionOf(shown.length > 0 ? shown : boxes.slice(0, 1));
  const isSeen = (at: number, from: number, to: number, room: number, scale: number): boolean =>
    at + from * scale >= 0 && at + to * scale <= room;
  const isInSight =
    isSeen(camera.x, box.x, right(box), window.width, camera.scale) &&
    isSeen(camera.y, box.y, bottom(box), window.height, camera.scale);
  if (isInSight) return camera;

  const scale = Math.min(camera.scale, Math.max(least, scaleToShow(box, window)));
  const shift = (at: number, from: number, to: number, room: number): number => {
    if (isSeen(at, from, to, room, scale)) return at;
    const margin = clamp((room - (to - from) * scale) / 2, PADDING, 3 * PADDING);
    return Math.max(margin - from * scale, Math.min(at, room - margin - to * scale));
  };
  const x = shift(camera.x, box.x, right(box), window.width);
  return { x, y: shift(camera.y, box.y, bottom(box), window.height), scale };
}
