/** The diagram's units: pixels at a zoom of 1, with every edge of every box on a square grid. */

export const GRID = 8;

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Box extends Point, Size {}

/** Rounds up to two squares, so that the middle of a box is on the grid too. */
export function snap(length: number): number {
  return Math.ceil(length / (2 * GRID)) * 2 * GRID;
}

/** Rounds up to the grid. */
export function onGrid(length: number): number {
  return Math.ceil(length / GRID) * GRID;
}

/** Rounds to the nearest line of the grid. */
export function toGrid(position: number): number {
  return Math.round(position / GRID) * GRID;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value));
}

export function right({ x, width }: Box): number {
  return x + width;
}

export function bottom({ y, height }: Box): number {
  return y + height;
}

export function middle({ x, y, width, height }: Box): Point {
  return { x: x + width / 2, y: y + height / 2 };
}

export function moved<Shape extends Point>(shape: Shape, by: Point): Shape {
  return { ...shape, x: shape.x + by.x, y: shape.y + by.y };
}

/** Whether the boxes overlap or are less than `gap` apart. */
export function crowds(a: Box, b: Box, gap: Size): boolean {
  return (
    a.x < right(b) + gap.width &&
    b.x < right(a) + gap.width &&
    a.y < bottom(b) + gap.height &&
    b.y < bottom(a) + gap.height
  );
}

/** The smallest box that holds them all. */
export function unionOf(boxes: readonly Box[]): Box {
  const [x, y] = [Math.min(...boxes.map((box) => box.x)), Math.min(...boxes.map((box) => box.y))];
  return { x, y, ...extentOf(boxes.map((box) => moved(box, { x: -x, y: -y }))) };
}

/** The size that reaches from the origin past every box. */
export function extentOf(boxes: readonly Box[]): Size {
  return { width: Math.max(0, ...boxes.map(right)), height: Math.max(0, ...boxes.map(bottom)) };
}
