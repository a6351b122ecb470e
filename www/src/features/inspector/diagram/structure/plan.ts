/** Tries each structure in several styles, and keeps the picture that fits and reads best. */

import { type Graph, isRecord, type ObjectId } from "../../data.ts";
import type { Objects } from "../card.ts";
import {
  type Box,
  bottom,
  clamp,
  crowds,
  GRID,
  middle,
  type Point,
  right,
  type Size,
} from "../geometry.ts";
import { type Block, blockOf, cardsAt, type FormedCard, layOut, type Style } from "./blocks.ts";
import { isMatrix, isRow, Shapes } from "./shapes.ts";
import { holds, nodesOf, structuresOf, type Tree } from "./spanning.ts";

export interface Plan {
  /** Parents before their children. */
  readonly cards: readonly FormedCard[];
  /** By the ids of cards. */
  readonly parents: ReadonlyMap<string, string>;
  /** The cards that must stay on their side of their parent. */
  readonly sided: ReadonlySet<string>;
}

interface Option {
  readonly tree: Tree;
  readonly shapes: Shapes;
  readonly block: Block;
  readonly blemish: number;
}

/** What each departure from the usual way of drawing costs, against a picture that has to shrink by as much. */
const BLEMISH = {
  flow: 0.03,
  matrixAsTree: 0.15,
  forkOnItsSide: 0.35,
  listAsTree: 0.06,
  shelves: 0.1,
  nearest: 0.01,
  crossing: 0.012,
  tight: 0.01,
  underVariables: 0.04,
};
const STRUCTURE_GAP = { width: 32, height: 24 };

/** `variables` is the room that they take in the top left corner, with the lanes for their arrows. */
export function planOf(
  graph: Graph,
  objects: Objects,
  room: Size,
  variables: Size,
  foremost?: ObjectId,
): Plan {
  const structures = structuresOf(graph, objects).sort(
    ([a], [b]) => +holds(b, foremost) - +holds(a, foremost),
  );
  if (structures.length === 0) return { cards: [], parents: new Map(), sided: new Set() };

  const attempt = (isTight: boolean, isBeside: boolean) => {
    const own = { ...room, width: room.width - (isBeside ? variables.width : 2 * GRID) };
    const options = structures.map((trees) => optionsOf(trees, objects, own, isTight));
    const judge = (chosen: readonly Option[]) => {
      const block = packed(
        chosen.map((option) => option.block),
        own,
      );
      const corners = isBeside ? [{ x: variables.width, y: 0 }] : nooks(block, variables, room);
      const fit = ({ x, y }: Point): number =>
        fitOf({ width: x + block.width, height: y + block.height }, room);
      const corner = best(corners, fit);
      const blemishes = chosen.map(({ blemish }) => blemish);
      const blemish = blemishes.reduce((sum, one) => sum + one) / Math.sqrt(chosen.length);
      const cost = (isTight ? BLEMISH.tight : 0) + (isBeside ? 0 : BLEMISH.underVariables);
      const cards = cardsAt(block, corner);
      return { chosen, cards, fits: fit(corner) === 1, score: fit(corner) - blemish - cost };
    };
    let result = judge(options.map((all) => best(all, (it) => fitOf(it.block, own) - it.blemish)));
    // What suits a structure by itself may not leave room for the others.
    for (const [at, all] of options.entries()) {
      if (result.fits || all.length === 1) continue;
      const { chosen } = result;
      result = best(
        all.map((option) => judge(chosen.with(at, option))),
        ({ score }) => score,
      );
    }
    return result;
  };

  const attempts = [attempt(false, true), attempt(true, true)];
  if (!best(attempts, ({ score }) => score).fits) attempts.push(attempt(true, false));
  const { chosen, cards } = best(attempts, ({ score }) => score);
  const links = chosen.flatMap(({ tree, shapes }) =>
    nodesOf(tree).flatMap((node) =>
      node.children.map(({ object }) => ({
        child: `${object.id}`,
        parent: `${node.object.id}`,
        isSided: shapes.isFork(node),
      })),
    ),
  );
  return {
    cards,
    parents: new Map(links.map(({ child, parent }) => [child, parent])),
    sided: new Set(links.flatMap(({ child, isSided }) => (isSided ? child : []))),
  };
}

function optionsOf(trees: readonly Tree[], objects: Objects, room: Size, isTight: boolean) {
  const outline = (tree: Tree): string => `${tree.object.id}(${tree.children.map(outline)})`;
  const distinct = trees.filter(
    (tree, at) => at === 0 || outline(tree) !== outline(trees[0] ?? tree),
  );
  return distinct.flatMap((tree, rank): Option[] => {
    const [shapes, nodes] = [new Shapes(tree), nodesOf(tree)];
    const parents = nodes.filter(({ children }) => children.length > 0);
    const isList = (node: Tree): boolean => shapes.chainFrom(node).length > 1;
    const hasList = parents.some(isList);
    const hasFork = parents.some((node) => shapes.isFork(node));
    const hasCrowd = parents.some(({ children }) => children.length > 3);
    const hasMatrix = parents.some(isMatrix);
    // The arrows of a table leave by its side, and lists lie best one under another.
    const likesAcross = parents.some(
      (node) =>
        !isRecord(node.object) || (!isRow(node) && !isList(node) && node.children.some(isList)),
    );
    const flows = parents.length > 0 ? (["down", "across"] as const) : (["down"] as const);
    const styles = flows.flatMap((flow) =>
      (hasList ? [true, false] : [false]).flatMap((hasLines) =>
        (hasCrowd ? [false, true] : [false]).map(
          (hasShelves): Style => ({ flow, hasLines, hasShelves, isTight, room }),
        ),
      ),
    );
    return styles.map((style) => {
      const block = layOut(tree, shapes, objects, style);
      const isDown = style.flow === "down";
      const linesInRow = isDown && style.hasLines && !isList(tree);
      const blemish =
        rank * BLEMISH.nearest +
        (isDown === likesAcross || linesInRow ? BLEMISH.flow : 0) +
        (isDown && hasMatrix ? BLEMISH.matrixAsTree : 0) +
        (!isDown && hasFork ? BLEMISH.forkOnItsSide : 0) +
        (hasList && !style.hasLines ? BLEMISH.listAsTree : 0) +
        (style.hasShelves ? BLEMISH.shelves : 0) +
        Math.min(0.2, tangleOf(nodes, block) * BLEMISH.crossing);
      return { tree, shapes, block, blemish };
    });
  });
}

/** How often the references that the tree does not follow would cross others, if all were straight. */
function tangleOf(nodes: readonly Tree[], { cards }: Block): number {
  const centres = new Map(cards.map((card) => [card.id, middle(card)]));
  const lines = nodes.flatMap(({ object, links, children }) =>
    links.flatMap(({ target }) => {
      const [from, to] = [centres.get(`${object.id}`), centres.get(`${target.id}`)];
      const isBranch = children.some((child) => child.object === target);
      return from && to ? { from, to, isBranch } : [];
    }),
  );
  const turn = (a: Point, b: Point, c: Point): number =>
    (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
  const parts = (a: (typeof lines)[0], b: (typeof lines)[0]): boolean =>
    turn(a.from, a.to, b.from) * turn(a.from, a.to, b.to) < 0;
  return lines
    .filter(({ isBranch }) => !isBranch)
    .reduce((sum, a) => sum + lines.filter((b) => parts(a, b) && parts(b, a)).length, 0);
}

/** 1 if it fits. Scrolling down is easier than scrolling across, so height counts for less. */
function fitOf({ width, height }: Size, room: Size): number {
  const fit = Math.min(room.width / width, (room.height / height) ** 0.8);
  // A picture that has to shrink at all has labels that are too small.
  return fit >= 1 ? 1 : fit - 0.15;
}

/** In one column if that fits, and otherwise each as high up as there is room. */
function packed(blocks: readonly Block[], room: Size): Block {
  const { width: across, height: down } = STRUCTURE_GAP;
  const isColumn = blocks.reduce((sum, { height }) => sum + height + down, -down) <= room.height;
  const boxes: Box[] = [];
  const cards = blocks.flatMap((block) => {
    const { width, height } = block;
    const lefts = isColumn ? [] : boxes.map((box) => right(box) + across);
    const spots = [0, ...new Set(lefts.filter((x) => x + width <= room.width))].map((x) => {
      const above = boxes.filter((box) => box.x < x + width + across && x < right(box) + across);
      return { x, y: Math.max(0, ...above.map((box) => bottom(box) + down)) };
    });
    // A place on the right is a last resort, as arrows from the variables have to get there.
    const spot = best(spots, ({ x, y }) => (y + height <= room.height ? -x : -1e5 - y));
    boxes.push({ ...spot, width, height });
    return cardsAt(block, spot);
  });
  return blockOf(cards);
}

/** Two places for a block that lies partly under the variables: as little as fits, or else lower down. */
function nooks(block: Block, variables: Size, room: Size): Point[] {
  const corner = { x: 0, y: 0, ...variables };
  const slide = (from: Point, way: Point): Point => {
    const blocked = cardsAt(block, from).some((card) =>
      crowds(card, corner, { width: 0, height: 0 }),
    );
    return blocked ? slide({ x: from.x + way.x, y: from.y + way.y }, way) : from;
  };
  const spare = GRID * Math.floor((room.width - block.width) / GRID);
  const start = { x: clamp(spare, 2 * GRID, variables.width), y: 0 };
  return [slide(start, { x: GRID, y: 0 }), slide(start, { x: 0, y: GRID })];
}

/** The first of those with the highest score. There must be at least one. */
function best<Item>(items: readonly Item[], scoreOf: (item: Item) => number): Item {
  return items.reduce((most, item) => (scoreOf(item) > scoreOf(most) ? item : most));
}
