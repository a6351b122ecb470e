/**
 * The cards of one index and its records. They share their columns, so each value is under its key:
 *
 *     | index 1   shared by 2 records |<--+
 *     | key      | .x | .y |          |   |
 *     | slot     |  0 |  1 |          |   |
 *                                         |
 *     | record 1 |  1 |  2 | index 1 |----+
 *     | record 2 |  3 |  4 | index 1 |----+
 */

import {
  type DeclaredField,
  type IndexObject,
  itemAt,
  type RecordObject,
  seriesOf,
  slotsShown,
  VALUE_BYTES,
} from "../../data.ts";
import { count, figure, size } from "../../format.ts";
import { tag } from "../../tags.ts";
import {
  type Action,
  type Card,
  type Cell,
  clip,
  codeWidth,
  type Objects,
  smallWidth,
  textWidth,
  valueCell,
} from "../card.ts";
import { GRID, right, snap } from "../geometry.ts";
import type { StageOptions } from "../scene.ts";

export interface Family {
  readonly index: IndexObject;
  readonly records: readonly RecordObject[];
  readonly objects: Objects;
}

/** The widths of a family's columns. They never shrink, so that its cells stay put. */
export type Widths = Map<number | "name" | "before", number>;

type Tile = Omit<Cell, "x" | "y" | "height">;

export const RECORD_HEIGHT = 32;
const COLUMN = 48;
const NARROW_NAME = 40;
const HEADING = 24;
const TITLE = 32;

export function widen(widths: Widths, family: Family): void {
  const { index, records, objects } = family;
  const need = (column: number | "name" | "before", ...texts: number[]): void => {
    widths.set(column, Math.max(widths.get(column) ?? COLUMN, snap(Math.max(0, ...texts) + 12)));
  };
  need(
    "name",
    ...records
      .map(({ name }) => splitName(name))
      .map(({ label, text }) => Math.max(smallWidth(label) - 4, smallWidth(text) * 1.25)),
  );
  for (const slot of slotsShown(family.index, family.records).slots) {
    const values = records.flatMap(({ body }) => itemAt(body.slots, slot)?.value ?? []);
    need(
      slot,
      codeWidth(keyText(index, slot)),
      smallWidth(figure(slot)),
      ...values.map((value) => textWidth(valueCell(value, objects))),
    );
  }
}

export function indexCard(family: Family, widths: Widths, { excerpt }: StageOptions): Card {
  const { index, objects } = family;
  const { id, name, place, body } = index;
  const { from, end, slots } = slotsShown(family.index, family.records);
  const row = (label: string, tile: (slot: number) => Pick<Cell, "text" | "look">): Tile[] => [
    { text: label, look: "legend", width: widths.get("name") ?? COLUMN },
    ...(from > 0 ? [{ text: "…", look: "legend", width: COLUMN / 2 }] : []),
    ...slots
      .filter((slot) => slot < body.slots.total)
      .map((slot) => ({
        ...tile(slot),
        width: widths.get(slot) ?? COLUMN,
        finding: { object: index, index, slot },
        tags: [tag.slot(id, slot)],
      })),
  ];
  const keys = row("key", (slot) => {
    const { refs, keyObject = -1 } = itemAt(body.slots, slot) ?? {};
    const isFree = refs === 0 && slot >= body.summary.pinned;
    return {
      text: keyText(index, slot),
      look: isFree ? "key free" : "key",
      ...(objects.has(keyObject) && { target: keyObject }),
    };
  });
  if (from > 0)
    keys[1] = foldTile("‹", `${figure(from)} before`, { kind: "earlier", id, from, end });
  if (end < body.slots.total) {
    const more = figure(body.slots.total - end);
    keys.push(foldTile(`+${more}`, `${more} more`, { kind: "later", id, from, end }));
  }
  const keyCells = inRow(keys, HEADING + TITLE, 32);
  const declared = (slot: number): DeclaredField | undefined => itemAt(body.slots, slot)?.declared;
  const kinds =
    declared(from) && row("kind", (slot) => ({ text: declared(slot)?.kind ?? "", look: "slot" }));
  const numbers = row(kinds ? "offset" : "slot", (slot) => ({
    text: figure(declared(slot)?.offset ?? slot),
    look: "slot",
  }));
  const kindsHeight = kinds ? 24 : 0;

  const sharers = body.summary.records;
  const aside = sharers > 1 ? `shared by ${count(sharers, "record")}` : count(sharers, "record");
  const title = clip(name, 24);
  const columns = Math.max(...keyCells.map(right)) + COLUMN;
  const width = snap(Math.max(columns, smallWidth(title) * 1.2 + smallWidth(aside) + 24));
  const tray = { x: 0, y: HEADING, width, height: TITLE + 32 + kindsHeight + 24 };
  const finding = { object: index, index };
  const cells: Cell[] = [
    { ...tray, height: TITLE, text: title, aside, look: "title", finding, tags: [tag.object(id)] },
    ...keyCells,
    ...inRow(kinds ?? [], HEADING + TITLE + 32, 24),
    ...inRow(numbers, HEADING + TITLE + 32 + kindsHeight, 22),
  ];
  const heading = { x: 0, y: 0, width, height: HEADING - 2, look: "origin" };
  if (place) {
    const line = body.summary.separation ? `split from line ${place.line}` : `line ${place.line}`;
    const text = clip(excerpt(place), Math.floor((width - smallWidth(line) - 16) / 7.2));
    const hint = `Go to the constructor of ${name}, on line ${place.line}`;
    cells.unshift({ ...heading, text, aside: line, hint, action: { kind: "source", place } });
  } else {
    cells.unshift({
      ...heading,
      text: "",
      aside: kinds ? "a declared type" : "made by built-in code",
    });
  }
  const look = `index ${seriesOf(body.summary)}`;
  return { id: `${id}`, name, look, width, height: HEADING + tray.height, tray, cells };
}

/** Without `widths`, each cell is as narrow as it can be, which is how a tree fits. */
export function recordCard(record: RecordObject, family: Family, widths?: Widths): Card {
  const { index, objects } = family;
  const { id, name, body, isLiving } = record;
  const { from, end, slots } = slotsShown(family.index, family.records);
  const finding = { object: record, index };
  const tiles: Tile[] = [
    {
      ...splitName(name),
      look: "name",
      width:
        widths?.get("name") ??
        Math.max(NARROW_NAME, narrowWidth({ ...splitName(name), look: "name" })),
      finding,
      tags: [tag.object(id)],
    },
  ];
  if (from > 0) tiles.push({ text: "…", look: "remark", width: COLUMN / 2 });
  for (const slot of slots.filter((slot) => slot < body.slots.total)) {
    const { value } = itemAt(body.slots, slot) ?? {};
    const isKnown = itemAt(body.slots, slot) !== undefined;
    const full = value
      ? valueCell(value, objects)
      : { text: isKnown ? "udf" : "…", look: isKnown ? "wasted" : "remark" };
    // A tree's leaves are mostly `nil`, and they set its width.
    const content = !widths && value?.type === "Nil" ? { ...full, look: "value Nil small" } : full;
    const number = /\d+$/.exec(value?.text ?? "")?.[0] ?? "";
    const hasRoom = smallWidth(number) + 6 <= (widths?.get(slot) ?? 0) / 2;
    tiles.push({
      ...content,
      ...("target" in content && hasRoom && { targetNumber: number }),
      width: widths?.get(slot) ?? narrowWidth(content),
      finding: { ...finding, slot },
      tags: [tag.slot(id, slot), tag.column(index.id, slot)],
    });
  }
  if (end < body.slots.total) {
    const more = figure(body.slots.total - end);
    tiles.push(foldTile(`+${more}`, `${more} more`, { kind: "later", id: index.id, from, end }));
  }
  const { label, text } = splitName(index.name);
  if (body.descriptor) {
    // An instance points to its descriptor, and only that leads to the index.
    const pointer = { ...valueCell(body.descriptor, objects), text: "type", aside: "" };
    tiles.push({ ...pointer, look: "descriptor", width: 56, finding });
  } else
    tiles.push({
      ...(widths ? { label, text } : { text: clip(text, 2) }),
      look: body.isMarked ? "pointer marked" : "pointer",
      width: widths ? Math.max(COLUMN, snap(smallWidth(text) * 1.15 + 8)) : 16,
      finding: { object: index, index },
      tags: [tag.sharing(id), tag.sharing(index.id)],
      target: index.id,
    });
  if (body.isMarked) tiles.push({ text: "sep", look: "mark", width: 32, finding });
  const cells = inRow(tiles, 0, RECORD_HEIGHT);
  const width = Math.max(...cells.map(right));
  const tray = { x: 0, y: 0, width, height: RECORD_HEIGHT };
  const look = `record ${seriesOf(index.body.summary)}${isLiving ? "" : " garbage"}`;
  return { id: `${id}`, name, look, ...tray, tray, cells };
}

/** Says what the family wastes, and how many of its records are folded away. */
export function footCard({ index, records }: Family): Card | undefined {
  const { name, wastedBytes, records: living } = index.body.summary;
  const hidden = living - records.filter(({ isLiving }) => isLiving).length;
  const lines: Omit<Tile, "width">[] = [];
  if (hidden > 0) {
    const text = `${count(hidden, "more record")} folded away`;
    lines.push({ text, look: "fold", hint: `Unfold: ${text}`, action: { kind: "records" } });
  }
  if (wastedBytes > 0) {
    const text = `${count(wastedBytes / VALUE_BYTES, "wasted slot")}: ${size(wastedBytes)}`;
    lines.push({ text, look: "waste", finding: { object: index, index } });
  }
  if (lines.length === 0) return undefined;
  const width = snap(Math.max(...lines.map(({ text }) => smallWidth(text))) + 16);
  const cells = lines.map((line, at) => ({ ...line, x: 0, y: at * 24, width, height: 24 }));
  const look = `foot ${seriesOf(index.body.summary)}`;
  return { id: `foot ${index.id}`, name, look, width, height: lines.length * 24, cells };
}

function narrowWidth(content: Pick<Cell, "text" | "look">): number {
  return Math.max(2, Math.ceil((textWidth(content) + 6) / GRID)) * GRID;
}

function keyText({ body }: IndexObject, slot: number): string {
  return clip(itemAt(body.slots, slot)?.key ?? "", 14);
}

/** `record 3` on two lines. */
function splitName(name: string): { label: string; text: string } {
  const words = name.split(" ");
  return { label: clip(words[0] ?? "", 10), text: clip(words.at(-1) ?? "", 9) };
}

function foldTile(text: string, what: string, action: Action): Tile {
  const width = text.length > 1 ? snap(smallWidth(text) + 16) : COLUMN / 2;
  return { text, look: "fold", width, action, hint: `Unfold slots: ${what}` };
}

function inRow(tiles: readonly Tile[], y: number, height: number): Cell[] {
  let x = 0;
  return tiles.map((tile) => {
    x += tile.width;
    return { ...tile, x: x - tile.width, y, height };
  });
}
