/** States of a replay, spread evenly over the time that it takes, in bounded memory. */

import { BLOCK_BYTES, type Image } from "./image.ts";

/** Larger images are spaced in proportion, so that copying never outweighs the replay itself. */
const SMALL_IMAGE = 4 << 20;

export interface Checkpoint {
  readonly image: Image;
  /** How many steps the replay had begun. */
  readonly steps: number;
  /** How long it takes to get here from the start. */
  readonly milliseconds: number;
}

export interface Allowance {
  readonly bytes: number;
  readonly count: number;
  /** How far apart checkpoints are for as long as there is room. */
  readonly milliseconds: number;
}

export class Checkpoints<Kept extends Checkpoint> {
  /** In the order of the run. The first is the start, which is never dropped. */
  readonly all: [Kept, ...Kept[]];
  readonly #allowance: Allowance;
  /** For each block, how many of the checkpoints have it. */
  readonly #uses = new Map<Int32Array, number>();
  #spacing: number;

  constructor(start: Kept, allowance: Allowance) {
    this.all = [start];
    this.#allowance = allowance;
    this.#spacing = allowance.milliseconds;
    this.#count(start, 1);
  }

  get bytes(): number {
    return this.#uses.size * BLOCK_BYTES;
  }

  /** The last that has begun fewer steps than this, or else the start. */
  before(step: number): Kept {
    return this.all.findLast(({ steps }) => steps < step) ?? this.all[0];
  }

  /** Is a state of this size, at this point in the run, worth keeping? */
  wants(steps: number, milliseconds: number, bytes: number): boolean {
    const last = this.before(Infinity);
    const spacing = Math.max(this.#spacing, this.#allowance.milliseconds * (bytes / SMALL_IMAGE));
    const isDue = steps > last.steps && milliseconds - last.milliseconds >= spacing;
    return isDue && bytes <= this.#allowance.bytes / 2;
  }

  /** To make room, drops those that leave the shortest gaps, and spaces the next ones to match. */
  add(checkpoint: Kept): void {
    const { all } = this;
    all.push(checkpoint);
    this.#count(checkpoint, 1);
    const isOver = (): boolean =>
      this.bytes > this.#allowance.bytes || all.length > this.#allowance.count;
    while (isOver() && all.length > 2) {
      const gaps = all.slice(2).map((next, at) => next.milliseconds - (all[at]?.milliseconds ?? 0));
      const shortest = Math.min(...gaps);
      for (const dropped of all.splice(gaps.indexOf(shortest) + 1, 1)) this.#count(dropped, -1);
      this.#spacing = Math.max(this.#spacing, shortest / 2);
    }
  }

  #count({ image }: Checkpoint, change: 1 | -1): void {
    for (const block of image.blocks) {
      const uses = (this.#uses.get(block) ?? 0) + change;
      if (uses > 0) this.#uses.set(block, uses);
      else this.#uses.delete(block);
    }
  }
}
