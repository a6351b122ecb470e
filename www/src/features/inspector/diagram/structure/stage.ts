/**
 * Lays the heap out as people draw data: a box for each record, and no indexes.
 *
 * The first scene is planned freely. After that a box stays where it is, even if the references
 * change, and a new one goes where the plan would have it beside its parent. Only when the old
 * picture has no room for that is it planned afresh.
 */

import { type Graph, isRecord } from "../../data.ts";
import { connect, tipsOf, turned } from "../arrows.ts";
import type { Card, Objects } from "../card.ts";
import {
  type Box,
  bottom,
  clamp,
  crowds,
  extentOf,
  GRID,
  moved,
  type Point,
  right,
  type Size,
} from "../geometry.ts";
import { Router } from "../route.ts";
import type { PlacedCard, Scene, Stage, StageOptions } from "../scene.ts";
import { callsWithin, levelWithTarget, tableCard, variableTables, widthOf } from "../tables.ts";
import { cardOf, type FormedCard } from "./blocks.ts";
import { type Form, isArray } from "./forms.ts";
import { type Plan, planOf } from "./plan.ts";

interface Spot extends Box {
  readonly form: Form;
  /** It came with nothing to hang from, so it moves once when something takes it in. */
  readonly isLoose: boolean;
}

const CLOSEST = { width: GRID, height: GRID };
/** Enough for an arrow to pass. */
const APART = { width: 24, height: 24 };
const TABLE_GAP = 8;
/** Places of boxes that have gone are forgotten beyond this many, the oldest first. */
const REMEMBERED = 2000;

export class StructureStage implements Stage {
  readonly #options: StageOptions;
  #spots = new Map<string, Spot>();
  /** The boxes of the last plan. Their places are kept free at steps where they do not exist. */
  #planned: readonly FormedCard[] = [];
  #variablesWidth = 0;
  #variablesTop = 0;
  #reach: Size = { width: 0, height: 0 };

  constructor(options: StageOptions) {
    this.#options = options;
  }

  arrange(graph: Graph, room: Size, allCalls = false): Scene {
    const objects: Objects = new Map(graph.objects.map((object) => [object.id, object]));
    const tables = variableTables(graph, objects);
    this.#widenVariables(Math.max(0, ...tables.map(widthOf)));
    const first = tables[0] && tableCard(tables[0], this.#variablesWidth);
    const lanes = first?.cells.filter(({ target }) => target !== undefined).length ?? 0;
    const corner = {
      width: this.#variablesWidth + GRID * clamp(2 + lanes, 4, 7),
      height: (first?.height ?? 0) + APART.height,
    };

    // Arrows may have to go round the outside.
    const inside = { width: room.width - 2 * GRID, height: room.height - 2 * GRID };
    const plan = planOf(graph, objects, inside, corner, this.#options.foremost);
    const draw = (cards: readonly PlacedCard[]) => {
      // A picture that reaches under the variables leaves less room for the calls.
      const under = [...cards, ...this.#planned].filter(
        ({ x }) => x < this.#variablesWidth + APART.width,
      );
      const floor = Math.min(room.height, ...under.map(({ y }) => y - APART.height));
      const shown = allCalls ? tables : callsWithin(tables, floor - this.#variablesTop);
      const calls = shown.map((table) => tableCard(table, this.#variablesWidth));
      const all = turned([...this.#placeCalls(calls, cards), ...cards]);
      const router = new Router(extentOf(all), all, []);
      return { all, arrows: connect(all, router), isClean: !router.wasWalledIn };
    };
    const kept = this.#keepPlaces(plan, objects, corner);
    const drawn = kept && draw(kept);
    const { all, arrows } = drawn?.isClean ? drawn : draw(this.#adopt(plan, first, corner));
    const extent = extentOf([...all, ...tipsOf(arrows)]);
    this.#reach = extentOf([extent, this.#reach].map((size) => ({ x: 0, y: 0, ...size })));
    return { ...extent, panels: [], cards: all, arrows, reach: this.#reach };
  }

  #widenVariables(width: number): void {
    const by = { x: width - this.#variablesWidth, y: 0 };
    if (by.x <= 0) return;
    this.#variablesWidth = width;
    this.#planned = this.#planned.map((card) => moved(card, by));
    for (const [id, spot] of this.#spots) this.#spots.set(id, moved(spot, by));
  }

  #adopt({ cards }: Plan, table: Card | undefined, corner: Size): readonly PlacedCard[] {
    this.#planned = cards;
    this.#spots = new Map(cards.map((card) => [card.id, spotOf(card, false)]));
    this.#reach = { width: 0, height: 0 };
    const isBeside = cards.every(({ x }) => x >= corner.width);
    this.#variablesTop = isBeside ? levelWithTarget(table, cards) : 0;
    return cards;
  }

  /** Undefined if the picture is better planned afresh. */
  #keepPlaces(plan: Plan, objects: Objects, corner: Size): PlacedCard[] | undefined {
    const { cards, parents, sided } = plan;
    const spotFor = ({ id }: Card): Spot | undefined => {
      const spot = this.#spots.get(id);
      return spot?.isLoose && parents.has(id) ? undefined : spot;
    };
    const newcomers = cards.filter((card) => !spotFor(card));
    const strangers = newcomers.filter(({ id }) => !this.#spots.has(id)).length;
    if (strangers > (this.#spots.size === 0 ? 0 : Math.max(3, this.#spots.size / 2))) return;

    const placed = new Map<string, FormedCard>();
    const variables = { x: 0, y: this.#variablesTop, width: this.#variablesWidth + GRID };
    const fixed = [{ ...variables, height: corner.height - APART.height }];
    const isClear = (box: Box, others: Iterable<Box>, gap: Size): boolean =>
      box.x >= 0 && box.y >= 0 && [...others].every((other) => !crowds(box, other, gap));

    const known = cards.flatMap((card) => {
      const [spot, object] = [spotFor(card), objects.get(Number(card.id))];
      if (!spot || !object) return [];
      // An empty record passes for an array until it has its first key.
      const form = spot.form.across && isRecord(object) && !isArray(object) ? card.form : spot.form;
      return { ...cardOf({ object }, objects, form), x: spot.x, y: spot.y, form };
    });
    for (const card of known.sort((a, b) => a.y - b.y || a.x - b.x)) {
      // A box gives way to one that has grown into it, in the direction that it already lay in.
      let box = card;
      const blocker = (): Box | undefined =>
        [...fixed, ...placed.values()].find((other) => crowds(box, other, CLOSEST));
      for (let other = blocker(); other; other = blocker()) {
        const [across, down] = [right(other) - box.x, bottom(other) - box.y];
        const by = across < down ? { x: across + 2 * GRID, y: 0 } : { x: 0, y: down + 2 * GRID };
        box = moved(box, by);
      }
      placed.set(card.id, box);
    }

    const present = new Set(cards.map(({ id }) => id));
    const reserved = this.#planned.filter(({ id }) => !present.has(id));
    const column = {
      ...variables,
      width: Math.min(corner.width, ...this.#planned.map(({ x }) => x)),
    };
    for (const card of newcomers) {
      const parent = parents.get(card.id) ?? "";
      const [now, inPlan] = [placed.get(parent), cards.find(({ id }) => id === parent)];
      const wish = now && inPlan ? moved(card, { x: now.x - inPlan.x, y: now.y - inPlan.y }) : card;
      const others = [...fixed, ...placed.values(), ...reserved];
      if (column.width > GRID) others.push({ ...column, width: column.width - GRID, height: 1e6 });
      const isFree = isClear(wish, others, CLOSEST);
      if (!isFree && sided.has(card.id) && reserved.length === 0) return;
      const place = isFree
        ? wish
        : nearest(wish, (it) => isClear({ ...card, ...it }, others, APART));
      placed.set(card.id, { ...card, x: place.x, y: place.y });
    }

    for (const card of placed.values()) {
      const isLoose = spotFor(card)?.isLoose ?? !parents.has(card.id);
      this.#spots.delete(card.id);
      this.#spots.set(card.id, spotOf(card, isLoose));
    }
    for (const id of this.#spots.keys()) {
      if (this.#spots.size <= Math.max(REMEMBERED, placed.size)) break;
      this.#spots.delete(id);
    }
    return cards.flatMap(({ id }) => placed.get(id) ?? []);
  }

  /** Down the left edge, past any box that lies there. */
  #placeCalls(calls: readonly Card[], cards: readonly Box[]): PlacedCard[] {
    let y = this.#variablesTop;
    return calls.map((call, at) => {
      const isBlocked = (): boolean =>
        cards.some((card) => crowds({ ...call, x: 0, y }, card, APART));
      while (at > 0 && isBlocked()) y += GRID;
      const placed = { ...call, x: 0, y };
      y = bottom(placed) + TABLE_GAP;
      return placed;
    });
  }
}

function spotOf({ x, y, width, height, form }: FormedCard, isLoose: boolean): Spot {
  return { x, y, width, height, form, isLoose };
}

/** Looks in ever larger squares round `wish`, and favours places on its own level. */
function nearest(wish: Point, isFree: (place: Point) => boolean): Point {
  const stride = 3 * GRID;
  for (let ring = 1; ; ring++) {
    for (let down = 0; down <= ring; down++) {
      const across = ring - down;
      const ways = [
        [1, 1],
        [-1, 1],
        [1, -1],
        [-1, -1],
      ] as const;
      const places = ways.map(([x, y]) => ({
        x: wish.x + x * across * stride,
        y: wish.y + y * down * stride,
      }));
      const found = places.find(isFree);
      if (found) return found;
    }
  }
}
