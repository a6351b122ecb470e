/**
 * Lays the heap out: variables on the left, and beside them a panel for each index and its records.
 */

import { type Graph, isIndex, isRecord, type ObjectId, seriesOf } from "../../data.ts";
import { connect, tipsOf } from "../arrows.ts";
import type { Objects } from "../card.ts";
import {
  type Box,
  bottom,
  clamp,
  extentOf,
  GRID,
  moved,
  type Point,
  right,
  type Size,
} from "../geometry.ts";
import { Router } from "../route.ts";
import type { Panel, PlacedCard, Scene, Stage, StageOptions } from "../scene.ts";
import { Places } from "../settle.ts";
import { levelWithTarget, objectTable, tableCard, variableTables, widthOf } from "../tables.ts";
import { type Family, footCard, indexCard, recordCard, type Widths, widen } from "./family.ts";
import { forestOf, leavesOf, outlined, spread } from "./forest.ts";
import { groupOrder, lanesNeeded } from "./order.ts";

/** Cards that are placed as one: a family, or an object by itself. */
interface Group extends Size {
  readonly id: string;
  readonly look?: string;
  /** The group that leads to it, if no variable does. */
  readonly owner?: string;
  readonly cards: readonly PlacedCard[];
}

interface FamilyMemory {
  readonly widths: Widths;
  readonly places: Places;
  /** Settled by the first scene in which the records branch. */
  isSpread?: boolean;
  /** Puts the index above the root of a tree that is spread out. */
  indent?: number | undefined;
}

const GROUP_GAP = { width: 32, height: 24 };
const RECORD_GAP = { width: 16, height: 16 };
/** Around a family's cards. The right side has room for the arrows to the index. */
const PADDING = { left: 16, top: 8, right: 32, bottom: 16 };
const TABLE_GAP = 16;
/** Only an upright room narrower than this is ever stacked. */
const PHONE = 520;
/** A tree is worth drawing as one, even if that takes smaller text. */
const TREE_STRETCH = 1.15;
const REMEMBERED_FAMILIES = 500;

export class IndexStage implements Stage {
  readonly #options: StageOptions;
  readonly #groups = new Places();
  readonly #families = new Map<ObjectId, FamilyMemory>();
  #variablesWidth = 0;
  #variablesHeight = 0;
  /** Whether the variables are above the panels, for want of room beside them. */
  #isStacked: boolean | undefined;
  #variablesTop: number | undefined;
  #gutter: number | undefined;
  #reach: Size = { width: 0, height: 0 };

  constructor(options: StageOptions) {
    this.#options = options;
  }

  arrange(graph: Graph, room: Size): Scene {
    const objects: Objects = new Map(graph.objects.map((object) => [object.id, object]));
    const tables = variableTables(graph, objects);
    this.#variablesWidth = Math.max(this.#variablesWidth, ...tables.map(widthOf));
    this.#gutter ??= GRID * clamp(lanesNeeded(graph, objects), 4, Math.floor(room.width / 72));
    const column = this.#variablesWidth + this.#gutter;
    const groups = this.#groupsOf(graph, objects, room.width * TREE_STRETCH - column);
    const widest = Math.max(0, ...groups.map(({ width }) => width));
    const isUpright = room.width < Math.min(PHONE, room.height);
    // What has been put first is to be seen together with the variables.
    const first = this.#options.foremost === undefined ? 0 : (groups[0]?.width ?? 0);
    if (column + first - PADDING.right > room.width) this.#isStacked ??= true;
    if (widest > 0) this.#isStacked ??= isUpright && column + widest > room.width * 0.9;

    const isStacked = this.#isStacked ?? false;
    const calls = tables.map((table) => tableCard(table, this.#variablesWidth, isStacked));
    this.#variablesHeight = Math.max(this.#variablesHeight, calls[0]?.height ?? 0);
    const origin = isStacked
      ? { x: this.#gutter - GRID, y: this.#variablesHeight + TABLE_GAP }
      : { x: column, y: 0 };
    const boxes = this.#place(groups, { width: room.width - origin.x, height: room.height });
    const panels: Panel[] = [];
    const cards = groups.flatMap(({ id, look, cards }) => {
      const box = moved(boxes.get(id) as Box, origin);
      if (look) panels.push({ ...box, id, look });
      return cards.map((card) => moved(card, box));
    });

    this.#variablesTop ??= levelWithTarget(calls[0], cards);
    let y = isStacked ? 0 : this.#variablesTop;
    // Calls come and go, so in a stack they are last, where they push nothing about.
    const underPanels = isStacked ? extentOf([...cards, ...panels]).height : 0;
    const variables = calls.map((card) => {
      const placed = { ...card, x: isStacked ? origin.x + PADDING.left : 0, y };
      y = Math.max(bottom(placed), underPanels) + TABLE_GAP;
      return placed;
    });

    const all = [...variables, ...cards];
    const arrows = connect(all, new Router(extentOf([...all, ...panels]), all, panels));
    const extent = extentOf([...all, ...panels, ...tipsOf(arrows)]);
    this.#reach = extentOf([extent, this.#reach].map((size) => ({ x: 0, y: 0, ...size })));
    return { ...extent, panels, cards: all, arrows, reach: this.#reach };
  }

  #groupsOf(graph: Graph, objects: Objects, width: number): Group[] {
    const records = graph.objects.filter(isRecord);
    return groupOrder(graph, objects, this.#options.foremost).flatMap(({ id, ownerId }) => {
      const head = objects.get(id);
      if (!head) return [];
      const owner = ownerId?.toString();
      if (isIndex(head)) {
        const members = records.filter(({ body }) => body.index === head.id);
        return { ...this.#family({ index: head, records: members, objects }, width), owner };
      }
      const card = tableCard(objectTable(head, objects));
      return { ...card, look: undefined, owner, cards: [{ ...card, x: 0, y: 0 }] };
    });
  }

  #family(family: Family, room: number): Group {
    const memory = this.#recall(family.index.id);
    widen(memory.widths, family);
    const head = indexCard(family, memory.widths, this.#options);
    const top = head.height + 24;

    const forest = forestOf(family.records);
    const tree = forest.some((root) => leavesOf(root) > 1 || memory.isSpread)
      ? spread(forest, top, (record) => recordCard(record, family).width)
      : undefined;
    if (tree) memory.isSpread ??= tree.width <= room;
    const wishes = tree && memory.isSpread ? tree.wishes : outlined(forest, top);

    const requests = wishes.map(({ record, parent, x, y }) => ({
      ...recordCard(record, family, memory.isSpread ? undefined : memory.widths),
      sidesteps: Boolean(memory.isSpread && parent),
      wish: (placed: ReadonlyMap<string, Box>) => {
        const from = placed.get(`${parent?.id}`) ?? { x: 0, y: 0 };
        return { x: Math.max(0, from.x + x), y: from.y + y };
      },
    }));
    const boxes = memory.places.settle(requests, RECORD_GAP);
    const records = requests.map((card) => ({ ...card, ...(boxes.get(card.id) as Box) }));
    const root = memory.isSpread ? records[0] : undefined;
    memory.indent ??= root && Math.max(0, right(root) - head.width);
    const cards = [{ ...head, x: memory.indent ?? 0, y: 0 }, ...records];
    const foot = footCard(family);
    if (foot) cards.push({ ...foot, x: 0, y: extentOf(cards).height + 24 });

    const { width, height } = extentOf(cards);
    return {
      id: head.id,
      look: seriesOf(family.index.body.summary),
      width: PADDING.left + width + PADDING.right,
      height: PADDING.top + height + PADDING.bottom + (foot ? 0 : GRID),
      cards: cards.map((card) => moved(card, { x: PADDING.left, y: PADDING.top })),
    };
  }

  #recall(index: ObjectId): FamilyMemory {
    const memory = this.#families.get(index) ?? { widths: new Map(), places: new Places() };
    this.#families.delete(index);
    this.#families.set(index, memory);
    const [oldest = index] = this.#families.keys();
    if (this.#families.size > REMEMBERED_FAMILIES) this.#families.delete(oldest);
    return memory;
  }

  /** In one column if that fits. Otherwise each goes beside its owner, or else high up and to the left. */
  #place(groups: readonly Group[], room: Size): ReadonlyMap<string, Box> {
    const stacked = groups.reduce((sum, { height }) => sum + height + GROUP_GAP.height, 0);
    const limit = stacked <= room.height ? 0 : room.width;
    const requests = groups.map(({ id, owner = "", width, height }) => ({
      id,
      width,
      height,
      wish: (placed: ReadonlyMap<string, Box>) => {
        const host = placed.get(owner);
        const beside = host && { x: right(host) + GROUP_GAP.width, y: host.y };
        if (beside && beside.x + width <= limit) return beside;
        const others = [...placed.values()];
        const lefts = others.map((other) => right(other) + GROUP_GAP.width);
        const spots = [0, ...new Set(lefts.filter((x) => x + width <= limit))].map((x) => {
          const above = others.filter((other) => other.x < x + width && x < right(other));
          return { x, y: Math.max(0, ...above.map((other) => bottom(other) + GROUP_GAP.height)) };
        });
        return spots.reduce((best, spot) => (remoteness(spot) < remoteness(best) ? spot : best));
      },
    }));
    return this.#groups.settle(requests, GROUP_GAP);
  }
}

/** An arrow to a place on the right must get past other groups, so that counts against it. */
function remoteness({ x, y }: Point): number {
  return y + x / 2;
}
