/** The way for an arrow whose target is in plain sight: a straight line, or one gentle curve. */

import { type Box, bottom, middle, type Point, right } from "./geometry.ts";
import { EAST, type Port, SOUTH, WEST } from "./route.ts";

/** An arrow needs this much length, and keeps this far from a corner and from other boxes. */
const SHORTEST = 16;
const CORNER = 8;
const CLEARANCE = 4;

/**
 * Two points for a line, four for a cubic Bézier curve, or undefined if a box is in the way. A curve
 * goes at most `steepest` times as far sideways as it goes forwards.
 */
export function directWay(
  start: Port,
  to: Box,
  boxes: readonly Box[],
  steepest: number,
): Point[] | undefined {
  const { heading } = start;
  const isUpright = heading === SOUTH;
  if (!isUpright && heading !== EAST && heading !== WEST) return undefined;
  // `along` is the way that the arrow is heading, and `aside` is across that.
  const point = (along: number, aside: number): Point =>
    isUpright ? { x: aside, y: along } : { x: along, y: aside };
  const [along, aside] = isUpright ? [start.y, start.x] : [start.x, start.y];
  const [low, high] = isUpright ? [to.x, right(to)] : [to.y, bottom(to)];
  const edge = isUpright ? to.y : heading === EAST ? to.x : right(to);
  const length = heading === WEST ? along - edge : edge - along;
  if (length < SHORTEST) return undefined;

  const isAhead = aside >= low + CORNER && aside <= high - CORNER;
  const door = isAhead ? aside : isUpright ? middle(to).x : low + (high - low > 32 ? 11 : 16);
  if (Math.abs(door - aside) > steepest * length) return undefined;
  const bend = along + (edge - along) * 0.45;
  const way = [point(along, aside), point(bend, aside), point(bend, door), point(edge, door)];
  const others = boxes.filter((box) => box !== to);
  const samples = Math.ceil((length + Math.abs(door - aside)) / CLEARANCE);
  for (let sample = 1; sample < samples; sample++) {
    const { x, y } = onCurve(way, sample / samples);
    // It starts on the edge of its own box.
    const margin = Math.hypot(x - start.x, y - start.y) < 3 * CLEARANCE ? 0 : CLEARANCE;
    const isIn = (box: Box): boolean =>
      x > box.x - margin &&
      x < right(box) + margin &&
      y > box.y - margin &&
      y < bottom(box) + margin;
    if (others.some(isIn)) return undefined;
  }
  return isAhead ? [point(along, aside), point(edge, door)] : way;
}

/** The point that is `share` of the way along a Bézier curve. */
export function onCurve(points: readonly Point[], share: number): Point {
  const between = points.slice(1).map((to, at) => {
    const from = points[at] ?? to;
    return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
  });
  return between.length > 1 ? onCurve(between, share) : (between[0] as Point);
}
