/**
 * The card of a record that has its own keys. Which form it takes depends on where its arrows go:
 *
 *      fields          fields and ports    a row          a strip
 *     | index 1 |     |    index 1     |  | index 2 |    | 0 1 2         |
 *     | .val  3 |     | .key        50 |  | 0  1  2 |    | 7 8 9 index 2 |
 *     | .next o-+->   | .left | .right |  | 7  8  9 |
 *                     |   o   |  nil   |
 */

import {
  type IndexObject,
  isIndex,
  type RecordObject,
  type ShownValue,
  seriesOf,
} from "../../data.ts";
import { figure } from "../../format.ts";
import { tag } from "../../tags.ts";
import {
  type Card,
  type Cell,
  clip,
  type Objects,
  smallWidth,
  textWidth,
  valueCell,
} from "../card.ts";
import { bottom, GRID, onGrid, right } from "../geometry.ts";

export interface Field {
  readonly key: string;
  readonly slot: number;
  readonly value: ShownValue;
}

export interface Form {
  /** Without this, the fields are one under another. */
  readonly across?: "row" | "strip";
  /** The keys that lie along the bottom, for arrows that go down. */
  readonly ports?: readonly string[];
  /** The height of a field, where it has to match the cards that it leads to. */
  readonly pitch?: number;
  /** The least width of a cell in a row, so that the rows of a matrix line up. */
  readonly column?: number;
  /** A row of plain values that is wider than this goes on in another line. */
  readonly widest?: number;
}

type Tile = Omit<Cell, "x" | "y" | "height">;

export const HEADER = 20;
export const TILE_HEIGHT = 32;
const FIELD_HEIGHT = 20;
const POSITION = /^@\d+$/;
const LEFT = /^\.(l|lo|low|lhs|left\w*)$/i;
const RIGHT = /^\.(r|hi|high|rhs|right\w*)$/i;

/** -1 for the key of a left child, 1 for that of a right child, and otherwise 0. */
export function sideOf(key: string): number {
  return Number(RIGHT.test(key)) - Number(LEFT.test(key));
}

/** What a record defines: named keys in the order of their slots, and then positions in theirs. */
export function fieldsOf({ body: { slots } }: RecordObject): Field[] {
  const position = ({ key }: Field): number => (POSITION.test(key) ? Number(key.slice(1)) : -1);
  return slots.items
    .flatMap(({ key, value }, at) => (key && value ? { key, value, slot: slots.from + at } : []))
    .sort((a, b) => position(a) - position(b));
}

export function isArray(record: RecordObject): boolean {
  const fields = fieldsOf(record);
  const positions = fields.filter(({ key }) => POSITION.test(key)).length;
  return positions === fields.length || positions > fields.length / 2;
}

export function recordCard(record: RecordObject, objects: Objects, form: Form): Card {
  const found = objects.get(record.body.index);
  const index = isIndex(found) ? found : undefined;
  const tile = (field: Field): Tile => tileOf(record, index, field, objects);
  // Side by side there is no room to say what has been folded away.
  const narrow = (field: Field): Tile => {
    const full = tile(field);
    const short = { ...full, text: "…" };
    return full.action ? { ...short, width: tileWidth(short) } : full;
  };
  const fields = fieldsOf(record);
  const [earlier, later] = foldsOf(record, fields.length);
  const title = titleOf(record, index);
  let cells: Cell[];
  if (form.across) {
    const tiles = fields.map(narrow).map((it) => {
      const label = it.label?.replace(/^@(?=\d)/, "") ?? "";
      const width = tileWidth({ ...it, label });
      return { ...it, label, width: Math.max(width, form.column ?? 0) };
    });
    const all = [...earlier, ...tiles, ...later];
    if (all.length === 0) all.push({ text: "empty", look: "remark", width: 48 });
    cells = form.across === "strip" ? strip(title, all) : row(title, all, form.widest ?? Infinity);
  } else {
    const ports = (form.ports ?? []).flatMap((key) => fields.find((it) => it.key === key) ?? []);
    const lines = fields.filter((field) => !ports.includes(field)).map(tile);
    const all = [...earlier, ...lines.map(asLine), ...later];
    cells = column(title, all, ports.map(narrow), form.pitch ?? FIELD_HEIGHT);
  }
  const [width, height] = [Math.max(...cells.map(right)), onGrid(Math.max(...cells.map(bottom)))];
  const tray = { x: 0, y: 0, width, height };
  const colour = index ? seriesOf(index.body.summary) : "";
  const look = `record keyed ${colour}${record.isLiving ? "" : " garbage"}`;
  return { id: `${record.id}`, name: record.name, look, ...tray, tray, cells };
}

/** The width that a value needs in a row. */
export function columnFor(record: RecordObject, objects: Objects): number {
  const values = fieldsOf(record).map(({ value }) => valueCell(value, objects));
  return Math.max(0, ...values.map(tileWidth));
}

function tileOf(
  record: RecordObject,
  index: IndexObject | undefined,
  { key, slot, value }: Field,
  objects: Objects,
): Tile {
  const { look, ...content } = valueCell(value, objects, 18);
  const tile = {
    ...content,
    look: `${look} field${value.type === "Nil" ? " small" : ""}`,
    label: clip(key, 18),
    finding: { object: record, index, slot },
    tags: [tag.slot(record.id, slot), tag.column(record.body.index, slot)],
  };
  return { ...tile, width: tileWidth(tile) };
}

function tileWidth(tile: Pick<Cell, "text" | "look" | "label">): number {
  return onGrid(Math.max(3 * GRID, textWidth(tile) + 10, smallWidth(tile.label ?? "") + 7));
}

/** The key at the left, and the value at the right. */
function asLine({ label = "", text, ...tile }: Tile): Tile {
  const width = smallWidth(label) + Math.max(10, textWidth({ text, look: tile.look })) + 22;
  return { ...tile, text: label, aside: text, look: `${tile.look} row`, width };
}

/** Tiles for the slots before and after those that were read. */
function foldsOf({ body }: RecordObject, shown: number): [Tile[], Tile[]] {
  const { from, items, total } = body.slots;
  const window = { id: body.index, from, end: from + items.length };
  const fold = (text: string, kind: "earlier" | "later", what: string): Tile[] => {
    const [action, hint] = [{ kind, ...window }, `Unfold fields: ${what}`];
    return [{ text, look: "fold", width: onGrid(smallWidth(text) + 16), action, hint }];
  };
  const hidden = body.fields - shown;
  if (hidden <= 0) return [[], []];
  const more = from > 0 ? "more" : `${figure(hidden)} more`;
  return [
    from > 0 ? fold("…", "earlier", "those before") : [],
    window.end < total ? fold(from > 0 ? "…" : `+${figure(hidden)}`, "later", more) : [],
  ];
}

/** Its `aside` is all that is left of the index. Its `text` is drawn only where there is room. */
function titleOf(record: RecordObject, index: IndexObject | undefined): Tile {
  const { id, name, body } = record;
  const label = body.descriptor ? name : (index?.name ?? "").replace("index of ", "");
  const aside = [clip(label, 16), body.isLocked && "locked", body.isMarked && "sep"]
    .filter(Boolean)
    .join(" · ");
  return {
    text: body.descriptor ? "" : name,
    aside,
    look: "heading",
    width: onGrid(smallWidth(aside) + 15),
    finding: { object: record, index },
    tags: [tag.object(id), tag.sharing(body.index)],
  };
}

function header(title: Tile, width: number): Cell {
  const text = title.width + smallWidth(title.text) + 4 <= width ? title.text : "";
  return { ...title, text, x: 0, y: 0, width, height: HEADER };
}

function column(title: Tile, lines: Tile[], ports: Tile[], pitch: number): Cell[] {
  const width = onGrid(Math.max(title.width, sumOf(ports), ...lines.map((line) => line.width)));
  const top = HEADER + lines.length * pitch;
  return [
    header(title, width),
    ...lines.map((line, at) => ({ ...line, x: 0, y: HEADER + at * pitch, width, height: pitch })),
    ...inLine(ports, width, top, onGrid(top + TILE_HEIGHT) - top),
  ];
}

function row(title: Tile, tiles: Tile[], widest: number): Cell[] {
  // An arrow could not get out of an upper line.
  const isPlain = tiles.every(({ target }) => target === undefined);
  const pitch = Math.max(...tiles.map(({ width }) => width));
  const breaks = isPlain && sumOf(tiles) > widest;
  const count = breaks ? Math.ceil(tiles.length / Math.max(1, Math.floor(widest / pitch))) : 1;
  const length = Math.ceil(tiles.length / count);
  const width = Math.max(title.width, breaks ? length * pitch : sumOf(tiles));
  const lines = Array.from({ length: count }, (_, at) => {
    const line = tiles.slice(at * length, (at + 1) * length);
    const top = HEADER + at * TILE_HEIGHT;
    if (!breaks) return inLine(line, width, top, onGrid(top + TILE_HEIGHT) - top);
    const even = line.map((tile) => ({ ...tile, width: pitch }));
    return inLine(even, sumOf(even), top + 2, TILE_HEIGHT);
  });
  return [header(title, width), ...lines.flat()];
}

function strip(title: Tile, tiles: Tile[]): Cell[] {
  const all = [...tiles, { ...title, text: "" }];
  return inLine(all, sumOf(all), 0, TILE_HEIGHT);
}

/** Side by side, stretched to fill `width`. */
function inLine(tiles: readonly Tile[], width: number, y: number, height: number): Cell[] {
  const spare = (width - sumOf(tiles)) / tiles.length;
  let x = 0;
  return tiles.map((tile) => {
    x += tile.width + spare;
    return { ...tile, x: x - tile.width - spare, y, width: tile.width + spare, height };
  });
}

function sumOf(tiles: readonly Tile[]): number {
  return tiles.reduce((sum, { width }) => sum + width, 0);
}
