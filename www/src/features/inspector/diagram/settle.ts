/**
 * Lets boxes keep their places from one picture to the next.
 *
 * A box that was in the last picture stays where it was. One that was in an earlier picture goes
 * back to its old place, if that is free. A box moves only when another grows into it.
 */

import { type Box, bottom, crowds, type Point, right, type Size } from "./geometry.ts";

export interface Request extends Size {
  readonly id: string;
  /** Where it would like to be, if it has no place yet. */
  wish(placed: ReadonlyMap<string, Box>): Point;
  /** Whether it gives way to the right, rather than downwards. */
  readonly sidesteps?: boolean;
}

/** Places of boxes that have gone are forgotten beyond this many, the oldest first. */
const REMEMBERED = 2000;

export class Places {
  readonly #known = new Map<string, Box>();
  #shown: ReadonlyMap<string, Box> = new Map();

  settle(requests: readonly Request[], gap: Size): ReadonlyMap<string, Box> {
    const seniority = ({ id }: Request): number =>
      this.#shown.has(id) ? 0 : this.#known.has(id) ? 1 : 2;
    const order = ({ id }: Request): number => {
      const box = this.#known.get(id);
      return box ? box.y + box.x / 1e5 : 0;
    };
    const placed = new Map<string, Box>();
    const queue = requests.toSorted((a, b) => seniority(a) - seniority(b) || order(a) - order(b));
    for (const { id, width, height, wish, sidesteps } of queue) {
      const before = this.#known.get(id);
      let box = { ...(before ?? wish(placed)), width, height };
      const blocker = (): [string, Box] | undefined =>
        [...placed].find(([, other]) => crowds(box, other, gap));
      for (let found = blocker(); found; found = blocker()) {
        const [otherId, other] = found;
        const otherBefore = this.#shown.get(otherId);
        const wasBeside = before && otherBefore && before.x >= right(otherBefore);
        box =
          (wasBeside ?? sidesteps)
            ? { ...box, x: right(other) + gap.width }
            : { ...box, y: bottom(other) + gap.height };
      }
      placed.set(id, box);
    }
    this.#remember(placed);
    return placed;
  }

  #remember(placed: ReadonlyMap<string, Box>): void {
    this.#shown = placed;
    for (const [id, box] of placed) {
      this.#known.delete(id);
      this.#known.set(id, box);
    }
    for (const id of this.#known.keys()) {
      if (this.#known.size <= Math.max(REMEMBERED, placed.size)) break;
      this.#known.delete(id);
    }
  }
}
