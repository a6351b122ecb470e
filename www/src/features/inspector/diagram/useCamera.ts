/** The camera's life: it frames the drawing until the user takes over, and holds still between steps. */

import type { RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { type Camera, fitted, leastScale, panned, revealing, zoomed } from "./camera.ts";
import { type Box, clamp, middle, right, type Size } from "./geometry.ts";
import { listenForGestures, type Steering } from "./gestures.ts";
import type { Scene } from "./scene.ts";

export interface Operator extends Steering {
  readonly camera: Camera;
  /** Zooms in or out by one step. */
  step(direction: 1 | -1): void;
  showAll(): void;
  reveal(boxes: readonly Box[]): void;
}

/** Where the camera stands. It can outlive the component, so that it lasts while another view is open. */
export interface Shot {
  camera: Camera;
  isManual: boolean;
  subject?: unknown;
  width?: number;
}

export interface Framing {
  readonly shot: Shot;
  /** When this changes, the scene is framed afresh. */
  readonly subject: unknown;
  /** Whether labels stay at 11 px or more, even if the drawing is then not whole. */
  readonly staysLegible: boolean;
}

export function newShot(): Shot {
  return { camera: { x: 0, y: 0, scale: 1 }, isManual: false };
}

const ZOOM_STEP = 1.25;
/** A drawing with small labels is framed afresh once it could be this much larger. */
const WORTH_GROWING = 1.2;
/** How far the wheel scrolls past the drawing's edge. */
const OVERSCROLL = 56;

export function useCamera(
  element: RefObject<HTMLElement | null>,
  scene: Scene,
  window: Size,
  { shot, subject, staysLegible }: Framing,
): Operator {
  const [, setCamera] = useState(shot.camera);
  const least = leastScale(staysLegible);
  if (shot.subject !== subject) shot.isManual = false;
  const isNew = shot.subject !== subject || shot.width !== window.width;
  const fit = fitted(scene.reach, window, least);
  const isTooSmall = shot.camera.scale < Math.min(leastScale(true), fit.scale / WORTH_GROWING);
  if (!shot.isManual && (isNew || isTooSmall || !holds(shot.camera, scene, window))) {
    shot.camera = fit;
    // Of a tree that is too wide, the root matters more than the left edge.
    const root = scene.cards.find(({ look }) => look.includes("keyed"));
    const { x, scale } = shot.camera;
    if (root && x + right(root) * scale > window.width) {
      shot.camera = { ...shot.camera, x: window.width / 2 - middle(root).x * scale };
    }
  }
  shot.subject = subject;
  shot.width = window.width;

  const move = (camera: Camera): boolean => {
    if (camera === shot.camera) return false;
    Object.assign(shot, { camera, isManual: true });
    setCamera(camera);
    return true;
  };
  const operator: Operator = {
    camera: shot.camera,
    pan: (by) => move(panned(shot.camera, by, scene, window)),
    zoom: (factor, pivot) => move(zoomed(shot.camera, factor, pivot)),
    step: (direction) =>
      operator.zoom(ZOOM_STEP ** direction, { x: window.width / 2, y: window.height / 2 }),
    showAll: () => move(fitted(scene, window, 0)),
    reveal: (boxes) => move(revealing(shot.camera, boxes, window, least)),
    scroll(by) {
      const { x, y, scale } = shot.camera;
      const slide = (at: number, amount: number, length: number, room: number): number =>
        clamp(at + amount, Math.min(at, room - length * scale - OVERSCROLL), Math.max(at, 14));
      const to = {
        x: slide(x, by.x, scene.width, window.width),
        y: slide(y, by.y, scene.height, window.height),
      };
      return (to.x !== x || to.y !== y) && move({ ...to, scale });
    },
  };

  const latest = useRef(operator);
  latest.current = operator;
  useLayoutEffect(() => {
    if (element.current) return listenForGestures(element.current, () => latest.current);
  }, [element]);
  return operator;
}

function holds({ x, y, scale }: Camera, drawing: Size, window: Size): boolean {
  return x + drawing.width * scale <= window.width && y + drawing.height * scale <= window.height;
}
