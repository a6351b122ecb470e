/** Lays one structure out in one style: as a tidy tree, in which a list or a crowd of children is one node. */

import { flextree } from "d3-flextree";
import { isRecord } from "../../data.ts";
import type { Card, Objects } from "../card.ts";
import { clamp, extentOf, GRID, moved, type Point, type Size, toGrid } from "../geometry.ts";
import type { PlacedCard } from "../scene.ts";
import { objectTable, tableCard } from "../tables.ts";
import { columnFor, type Form, HEADER, recordCard, TILE_HEIGHT } from "./forms.ts";
import { isMatrix, isRow, type Shapes } from "./shapes.ts";
import type { Tree } from "./spanning.ts";

export interface Style {
  /** The way from a parent to its children. */
  readonly flow: "down" | "across";
  /** Whether a list runs along a line and turns at its end, whatever the flow. */
  readonly hasLines: boolean;
  /** Whether children that are too many for one level take several. */
  readonly hasShelves: boolean;
  readonly isTight: boolean;
  readonly room: Size;
}

export type FormedCard = PlacedCard & { readonly form: Form };

/** Cards from the origin on. The first is the one that an arrow from outside comes to. */
export interface Block extends Size {
  readonly cards: readonly FormedCard[];
}

/** What the library places: a block, or the room for a child that is missing. */
interface Node {
  readonly block?: Block;
  /** Across the flow and along it. */
  readonly size: [breadth: number, depth: number];
  /** How far the middle of its arrows is past its own middle. */
  readonly lean?: number;
  readonly children?: Node[];
}

/** Columns are lined up only if that wastes little. */
const WIDEST_COLUMN = 64;
const LINE_GAP = 24;

export function cardOf({ object }: Pick<Tree, "object">, objects: Objects, form: Form): Card {
  return isRecord(object)
    ? recordCard(object, objects, form)
    : tableCard(objectTable(object, objects));
}

export function layOut(root: Tree, shapes: Shapes, objects: Objects, style: Style): Block {
  const { room, isTight } = style;
  const isDown = style.flow === "down";

  const alone = (node: Tree, form: Form): Block => {
    const card = cardOf(node, objects, form);
    return blockOf([{ ...card, x: 0, y: 0, form }]);
  };

  const formOf = (node: Tree, parent: Tree | undefined): Form => {
    if (!isRow(node)) return isDown ? { ports: shapes.portsOf(node) } : {};
    if (!isDown && isMatrix(node)) return { pitch: TILE_HEIGHT + GRID };
    if (!isDown && node.children.length > 0) return {};
    if (isDown || !parent || !isRow(parent)) return { across: "row", widest: room.width };
    const rows = parent.children.map(({ object }) => object).filter(isRecord);
    const column = Math.max(...rows.map((row) => columnFor(row, objects)));
    return { across: "strip", column: column <= WIDEST_COLUMN ? column : 0 };
  };

  /** Each member has what it holds beneath it. Every second line runs back, so that turns are short. */
  const line = (chain: readonly Tree[], width: number): Block => {
    const members = chain.map((member, at) => {
      const onward = (chain[at + 1] ?? member).key;
      const children = member.children.filter((child) => child !== chain[at + 1]);
      const ports = shapes.portsOf(member).filter((key) => key !== onward);
      const head = alone(member, { ports });
      if (children.length === 0) return head;
      const below = { ...style, flow: "down", hasLines: false } as const;
      const held = children.map((child) => leaf(layOut(child, shapes, objects, below), true));
      return tidy({ ...leaf(head, true, LINE_GAP), children: held }, true, 2 * GRID);
    });
    return shelved(members, width, { width: isTight ? 24 : 32, height: LINE_GAP }, true);
  };

  const nodeOf = (node: Tree, parent: Tree | undefined, depth: number): Node => {
    const chain = style.hasLines ? shapes.chainFrom(node) : [];
    if (chain.length > 1) return leaf(line(chain, room.width - (isDown ? 0 : depth)), isDown);
    const form = formOf(node, parent);
    const head = alone(node, form);
    const gap = gapAfter(node.children.length, isDown, isTight);
    const further = depth + (isDown ? head.height : head.width) + gap;
    let children = shapes
      .sidesOf(node)
      .map((child): Node => (child ? nodeOf(child, node, further) : missing(head, isDown)));
    if (style.hasShelves && children.length > 3) {
      const blocks = children.map((child) => tidy(child, isDown, 2 * GRID));
      const width = room.width - (isDown ? 0 : further);
      const shelves = shelved(blocks, width, { width: 24, height: 32 });
      if (shelves.height > Math.max(...blocks.map(({ height }) => height)))
        children = [leaf(shelves, isDown)];
    }
    return { ...leaf(head, isDown, gap), lean: form.pitch ? HEADER / 2 : 0, children };
  };

  const top = nodeOf(root, undefined, 0);
  // Arrows that the tree does not follow need a lane between neighbours.
  const isPlain = (node: Tree): boolean =>
    node.links.length === node.children.length && node.children.every(isPlain);
  const isClose = isPlain(root);
  const spacings = isDown ? [32, 24, 16] : [16];
  const tried = (isClose ? [...(isDown ? [16] : []), GRID] : spacings).map((spacing) =>
    tidy(top, isDown, spacing),
  );
  return tried.find(({ width }) => width <= room.width) ?? (tried.at(-1) as Block);
}

export function blockOf(cards: readonly FormedCard[]): Block {
  const corner = {
    x: -Math.min(...cards.map(({ x }) => x)),
    y: -Math.min(...cards.map(({ y }) => y)),
  };
  const placed = cards.map((card) => moved(card, corner));
  return { ...extentOf(placed), cards: placed };
}

export function cardsAt({ cards }: Block, corner: Point): FormedCard[] {
  return cards.map((card) => moved(card, corner));
}

/** The more arrows fan out, the longer they need to be to stay apart. */
function gapAfter(children: number, isDown: boolean, isTight: boolean): number {
  const least = (isDown ? 24 : 32) + (isTight ? 0 : GRID);
  return least + GRID * clamp(Math.ceil((children - 2) / 2), 0, isTight ? 2 : 4);
}

function leaf(block: Block, isDown: boolean, gap = 0): Node {
  const { width, height } = block;
  return { block, size: isDown ? [width, height + gap] : [height, width + gap] };
}

function missing({ width, height }: Block, isDown: boolean): Node {
  return { size: [(isDown ? width : height) / 3, GRID] };
}

function tidy(root: Node, isDown: boolean, spacing: number): Block {
  const layout = flextree<Node>({
    nodeSize: ({ data: { size, lean = 0 } }) => [size[0] + 2 * lean, size[1]],
    spacing,
  });
  const cards = layout(layout.hierarchy(root)).nodes.flatMap(({ data, x, y }) => {
    const side = toGrid(x - data.size[0] / 2 - (data.lean ?? 0));
    return data.block ? cardsAt(data.block, isDown ? { x: side, y } : { x: y, y: side }) : [];
  });
  return blockOf(cards);
}

/** In lines of at most `width`, as even as they can be. With `snakes`, every second line runs back. */
function shelved(blocks: readonly Block[], width: number, gap: Size, snakes = false): Block {
  const linesWithin = (limit: number): Block[][] => {
    const lines: Block[][] = [];
    let used = Infinity;
    for (const block of blocks) {
      if (used + block.width > limit) {
        lines.push([]);
        used = 0;
      }
      lines.at(-1)?.push(block);
      used += block.width + gap.width;
    }
    return lines;
  };
  let limit = Math.min(
    width,
    blocks.reduce((sum, block) => sum + block.width + gap.width, 0),
  );
  const { length } = linesWithin(limit);
  while (limit > 0 && linesWithin(limit - GRID).length === length) limit -= GRID;

  let [x, y] = [0, 0];
  const cards = linesWithin(limit).flatMap((line, number) => {
    const isBack = snakes && number % 2 === 1;
    if (!snakes) x = 0;
    else if (number > 0) x += isBack ? -gap.width : gap.width;
    const placed = line.flatMap((block) => {
      const corner = { x: isBack ? x - block.width : x, y };
      x += (isBack ? -1 : 1) * (block.width + gap.width);
      return cardsAt(block, corner);
    });
    y += Math.max(...line.map(({ height }) => height)) + gap.height;
    return placed;
  });
  return blockOf(cards);
}
