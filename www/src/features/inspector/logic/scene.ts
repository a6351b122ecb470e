/**
 * Lays out a query: the clauses and pages in one column, the stacks in another, and between them a
 * gutter that every arrow runs along. An arrow reaches the gutter by a lane of its own under its
 * tile, and leaves it by one above its target, so none crosses a tile. In a narrow window the
 * columns are one, with the gutter at its left.
 */

import type { LogicState } from "../data.ts";
import type { Arrow } from "../diagram/arrows.ts";
import { type Cell, clip, codeWidth, smallWidth } from "../diagram/card.ts";
import {
  bottom,
  clamp,
  extentOf,
  middle,
  moved,
  type Point,
  right,
  type Size,
} from "../diagram/geometry.ts";
import type { PlacedCard, Scene } from "../diagram/scene.ts";
import { blockRows, type Palette, type Row, stackRows, type Tile } from "./rows.ts";

const PADDING = 3;
const LINE = { plain: 26, labelled: 40, title: 22 };
/** Between two lanes, and before a lane's arrowhead. */
const LANE = 4;
const HEAD = 11;
const ROW_GAP = 8;
const HEADING_WIDTH = 72;
const GUTTER = { wide: 56, narrow: 48 };
/** Two columns need this much room. */
const WIDE = 520;

/** A tile in its place, with the height at which its arrow runs to or from the gutter. */
type Placed = Cell & Pick<Tile, "arrow"> & { readonly lane?: number };
type PlacedRow = Omit<PlacedCard, "cells"> & { readonly cells: readonly Placed[] };

export function sceneOf(
  state: LogicState,
  { width: room, height: depth }: Size,
  palette: Palette,
): Scene {
  const blocks = blockRows(state, palette);
  const stacks = state.query ? stackRows(state, state.query, palette) : [];
  const tiles = stacks.flatMap(({ heading, tiles }) => (heading ? [heading, ...tiles] : tiles));
  const targets = [...new Set(tiles.flatMap(({ arrow }) => arrow?.to ?? []))];
  const isWide = Boolean(state.query) && room >= WIDE;
  const gutter = isWide ? GUTTER.wide : state.query ? GUTTER.narrow : 0;
  const both = clamp(room - gutter, 280, isWide ? 1040 : 960);
  // The stacks get the larger share, since a frame reads best on one line.
  const width = isWide ? both * 0.46 : both;
  const beside = isWide ? width : 0;

  const first = column(stacks, { x: gutter + beside, y: 0 }, both - beside, []);
  const below = first.length > 0 ? extentOf(first).height + 3 * ROW_GAP : 0;
  const origin = isWide ? { x: 0, y: 0 } : { x: gutter, y: below };
  const cards = [...first, ...column(blocks, origin, width, targets)];
  const [start, span] = isWide ? [width + 14, gutter - 22] : [0, gutter - 14];
  const track = (to: string): number =>
    start + (span * (targets.indexOf(to) + 0.5)) / targets.length;
  const arrows = arrowsOf(cards, track);
  const { height } = extentOf(cards);
  const size = { width: gutter + both, height: height + 2 * HEAD };
  // Reaching to the foot of the window keeps the picture's top still while its stacks grow.
  const reach = { ...size, height: Math.max(size.height, depth) };
  return { ...size, reach, panels: [], cards, arrows };
}

function widthOf({ text, label = "", look }: Tile): number {
  const main = /fold|remark/.test(look) ? smallWidth(text) : codeWidth(text);
  return Math.ceil(Math.max(main, smallWidth(label), 14)) + 14;
}

function column(
  rows: readonly Row[],
  origin: Point,
  width: number,
  targets: string[],
): PlacedRow[] {
  let { y } = origin;
  return rows.map((row) => {
    const [card, taken] = place(row, width, targets);
    const placed = { ...card, x: origin.x, y };
    y += taken + ROW_GAP;
    return placed;
  });
}

/** Wraps the tiles into lines. Also gives the height that the row takes with the lanes below it. */
function place(row: Row, room: number, targets: string[]): [Omit<PlacedRow, "x" | "y">, number] {
  const { heading, isTitled, tiles, id, name, look } = row;
  const height = heading?.label === undefined ? LINE.plain : LINE.labelled;
  const cells: Placed[] = [];
  let [left, y] = [PADDING, PADDING];
  if (heading && isTitled) {
    const width = room - 2 * PADDING;
    const columns = Math.floor((width - smallWidth(heading.aside ?? "") - 26) / 7.2);
    cells.push({
      ...heading,
      text: clip(heading.text, columns),
      x: left,
      y,
      width,
      height: LINE.title,
    });
    y += LINE.title;
  } else if (heading) {
    const width = Math.max(HEADING_WIDTH, widthOf(heading));
    cells.push({ ...heading, x: left, y, width, height });
    left += width;
  }

  const lines: (Tile & { x: number; width: number })[][] = [[]];
  let x = left;
  for (const tile of tiles) {
    const width = widthOf(tile);
    if (x > left && x + width > room - PADDING) {
      lines.push([]);
      x = left;
    }
    lines.at(-1)?.push({ ...tile, x, width });
    x += width;
  }
  for (const line of lines) {
    const arriving = line.filter(({ tags }) => targets.includes(tags?.[0] ?? ""));
    const leaving = line.filter(({ arrow }) => arrow);
    if (arriving.length > 0) y += HEAD + LANE * (arriving.length - 1);
    for (const tile of line) {
      const lane = tile.arrow
        ? y + height + 2 * LANE + LANE * leaving.indexOf(tile)
        : y + 2 - HEAD - LANE * (arriving.length - 1 - arriving.indexOf(tile));
      cells.push({ ...tile, y, height, lane });
    }
    y += height + (leaving.length > 0 ? LANE * (leaving.length + 1) : 0);
  }
  const extent = extentOf(cells);
  const size = { width: extent.width + PADDING, height: extent.height + PADDING };
  const tray = look === "bare" ? undefined : { x: 0, y: 0, ...size };
  return [{ id, name, look, ...size, tray, cells }, y + PADDING];
}

function arrowsOf(cards: readonly PlacedRow[], track: (target: string) => number): Arrow[] {
  const tiles = cards.flatMap((card) => card.cells.map((cell) => ({ card, cell })));
  /** From a tile to the gutter: from a heading's side, or from another tile by its lane. */
  const way = ({ card, cell }: (typeof tiles)[number], x: number): Point[] => {
    const box = moved(cell, card);
    const centre = middle(box);
    if (cell.lane === undefined) {
      return [
        { x: x < card.x ? card.x : right(card), y: centre.y },
        { x, y: centre.y },
      ];
    }
    const y = card.y + cell.lane;
    const start = { x: centre.x, y: y < box.y ? box.y + 2 : bottom(box) - 2 };
    return [start, { x: centre.x, y }, { x, y }];
  };
  return tiles.flatMap((from): Arrow[] => {
    const { arrow, tags = [] } = from.cell;
    const to = arrow && tiles.find(({ cell }) => cell.tags?.[0] === arrow.to);
    if (!arrow || !to) return [];
    const x = track(arrow.to);
    const points = [...way(from, x), ...way(to, x).reverse()];
    return [{ id: `${tags[0]}`, look: arrow.look, points, tags: [`${tags[0]}`] }];
  });
}
