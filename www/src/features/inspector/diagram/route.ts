/**
 * Finds the way for each arrow: the cheapest path along the grid that goes round every box.
 *
 * Turns and crossings cost extra. Arrows to one target like to run together, so that what is
 * shared looks shared; arrows to different targets keep to lanes of their own.
 */

import TinyQueue from "tinyqueue";
import { type Box, bottom, GRID, type Point, right, type Size } from "./geometry.ts";

export const EAST = 0;
export const SOUTH = 1;
export const WEST = 2;
export const NORTH = 3;

/** A point on the edge of a box, and the way that an arrow is heading as it passes. */
export interface Port extends Point {
  readonly heading: number;
}

export interface Journey {
  readonly starts: readonly [Port, ...Port[]];
  readonly ends: readonly [Port, ...Port[]];
  /** Journeys with the same target may share their way. */
  readonly target: string;
}

const COST = { step: 2, sharedStep: 1, turn: 8, crossing: 4, overlap: 30 };
/**
 * How many states may be searched for the best paths: for one arrow, and for all. After that the
 * search hurries straight for its goal and takes the first path, so a tangle cannot hold up the page.
 */
const PATIENCE = { arrow: 40_000, scene: 250_000 };
const HURRIED_STEP = 5 * COST.step;
/** Squares of open ground before the drawing. There are twice as many after it. */
const MARGIN = 2;
/** Kinds of ground, each as what it adds to the cost of a step. */
const BESIDE_BOX = 2;
const ON_OUTLINE = 5;
const IN_BOX = 255;

export class Router {
  readonly #columns: number;
  readonly #ground: Uint8Array;
  /** The target of the arrow in each lane. A point has two lanes: across, and up and down. */
  readonly #lanes = new Map<number, string>();
  readonly #targets = new Set<string>();
  #searched = 0;
  /** Whether some journey had no way round the boxes. */
  wasWalledIn = false;

  /** Arrows may cross `outlines`, but would rather not run along them. */
  constructor({ width, height }: Size, obstacles: readonly Box[], outlines: readonly Box[]) {
    this.#columns = Math.ceil(width / GRID) + 3 * MARGIN;
    this.#ground = new Uint8Array(this.#columns * (Math.ceil(height / GRID) + 3 * MARGIN));
    for (const box of outlines) {
      this.#fill(box, 0, ON_OUTLINE);
      this.#fill(box, -GRID, 0);
    }
    for (const box of obstacles) this.#fill(box, GRID, BESIDE_BOX);
    for (const box of obstacles) this.#fill(box, 0, IN_BOX);
    // Nothing is seen further above the drawing than one square.
    this.#ground.fill(IN_BOX, 0, this.#columns);
    // A wall down the first column stops paths from wrapping round to the next row.
    for (let at = 0; at < this.#ground.length; at += this.#columns) this.#ground[at] = IN_BOX;
  }

  /** The corners of a good path. Only a start or an end that is walled in gives one that crosses a box. */
  route(journey: Journey): Point[] {
    const patience = Math.min(PATIENCE.arrow, PATIENCE.scene - this.#searched);
    const cheapestStep = this.#targets.has(journey.target) ? COST.sharedStep : COST.step;
    const states =
      this.#search(journey, cheapestStep, patience) ??
      this.#search(journey, HURRIED_STEP, Infinity);
    if (!states) {
      this.wasWalledIn = true;
      const [[from], [to]] = [journey.starts, journey.ends];
      return [from, from.heading % 2 ? { x: from.x, y: to.y } : { x: to.x, y: from.y }, to];
    }
    const isCorner = (state: number, at: number): boolean =>
      at === 0 || (states[at + 1] ?? -1) % 4 !== state % 4;
    const corners = states.filter(isCorner).map((state) => this.#pointOf(state >> 2));
    // A start may lie between the grid's lines, and the first stretch is moved over to it.
    const start = journey.starts.find(({ heading }) => heading === (states[0] ?? 0) % 4);
    const shift = start && (start.heading % 2 ? { x: start.x } : { y: start.y });
    return corners.map((corner, at) => (at < 2 ? { ...corner, ...shift } : corner));
  }

  /** Makes later journeys keep out of the way of a path, unless they have the same target. */
  reserve(corners: readonly Point[], target: string): void {
    this.#targets.add(target);
    for (const [at, to] of corners.entries()) {
      const from = corners[at - 1] ?? to;
      if (from.x !== to.x && from.y !== to.y) continue;
      const [a, b] = [this.#placeOf(from), this.#placeOf(to)];
      const [stride, lane] = from.y === to.y ? [1, 0] : [this.#columns, 1];
      for (let place = Math.min(a, b); a !== b && place <= Math.max(a, b); place += stride) {
        this.#lanes.set(place * 2 + lane, target);
      }
    }
  }

  /** A* over states, each a point of the grid times four, plus the heading on arrival. */
  #search({ starts, ends, target }: Journey, hopedStep: number, patience: number): number[] | null {
    const stateOf = (port: Port): number => this.#placeOf(port) * 4 + port.heading;
    const strides = [1, this.#columns, -1, -this.#columns];
    // The search ends a square early, which leaves a straight stretch for the arrow's head.
    const strideOf = (state: number): number => 4 * (strides[state % 4] ?? 0);
    const goals = new Set(ends.map(stateOf).map((end) => end - strideOf(end)));
    const limit = this.#searched + patience;
    const reached = new Map<number, { cost: number; from: number }>();
    const closed = new Set<number>();
    const queue = new TinyQueue<{ state: number; cost: number; hope: number }>(
      [],
      (a, b) => a.hope - b.hope || b.cost - a.cost,
    );
    const reach = (state: number, cost: number, from: number): void => {
      if (closed.has(state) || cost >= (reached.get(state)?.cost ?? Infinity)) return;
      reached.set(state, { cost, from });
      this.#searched++;
      const { x, y } = this.#pointOf(state >> 2);
      let distance = Infinity;
      for (const end of ends)
        distance = Math.min(distance, Math.abs(end.x - x) + Math.abs(end.y - y));
      queue.push({ state, cost, hope: cost + (distance / GRID) * hopedStep });
    };
    for (const start of starts) reach(stateOf(start), 0, -1);

    for (let next = queue.pop(); next && this.#searched < limit; next = queue.pop()) {
      const { state, cost } = next;
      if (closed.has(state)) continue;
      closed.add(state);
      if (goals.has(state)) {
        const path = [state + strideOf(state)];
        for (let at = state; at >= 0; at = reached.get(at)?.from ?? -1) path.push(at);
        return path.reverse();
      }
      for (const turn of cost === 0 ? [0] : [0, 1, 3]) {
        const heading = (state + turn) % 4;
        const place = (state >> 2) + (strides[heading] ?? 0);
        const after = place * 4 + heading;
        const ground = this.#ground[place] ?? IN_BOX;
        if (ground === IN_BOX) continue;
        const toll = (turn ? COST.turn : 0) + ground;
        reach(after, cost + toll + this.#laneCost(laneOf(after), target), state);
      }
    }
    return null;
  }

  #laneCost(lane: number, target: string): number {
    const along = this.#lanes.get(lane);
    if (along === target) return COST.sharedStep;
    const across = this.#lanes.get(lane ^ 1) ?? target;
    return (along ? COST.overlap : COST.step) + (across === target ? 0 : COST.crossing);
  }

  #fill(box: Box, reach: number, ground: number): void {
    for (let y = box.y - reach; y <= bottom(box) + reach; y += GRID) {
      const last = this.#placeOf({ x: right(box) + reach, y });
      this.#ground.fill(ground, this.#placeOf({ x: box.x - reach, y }), last + 1);
    }
  }

  #placeOf({ x, y }: Point): number {
    return (Math.round(y / GRID) + MARGIN) * this.#columns + Math.round(x / GRID) + MARGIN;
  }

  #pointOf(place: number): Point {
    const row = Math.floor(place / this.#columns);
    return { x: ((place % this.#columns) - MARGIN) * GRID, y: (row - MARGIN) * GRID };
  }
}

function laneOf(state: number): number {
  return (state >> 2) * 2 + (state % 2);
}
