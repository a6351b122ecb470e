/** Cards of named rows: a call's variables, a closure's captures, and any object without slots. */

import {
  type Binding,
  type Graph,
  type HeapObject,
  isIndex,
  isRecord,
  type Paged,
  rowsOf,
} from "../data.ts";
import type { Finding } from "../finding.ts";
import { count, figure } from "../format.ts";
import { tag } from "../tags.ts";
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
} from "./card.ts";
import { extentOf, middle, onGrid, toGrid } from "./geometry.ts";
import type { PlacedCard } from "./scene.ts";

type Row = Omit<Cell, "x" | "y" | "width" | "height">;

export interface Table {
  readonly id: string;
  readonly look: string;
  readonly title: Row;
  readonly rows: readonly Row[];
}

/** With these, the middle of each row is on the grid. */
const TITLE_HEIGHT = 28;
const ROW_HEIGHT = 24;
const NARROWEST = 96;

export function variableTables({ frames, globals }: Graph, objects: Objects): Table[] {
  const table = (
    title: string,
    variables: Paged<Binding>,
    depth?: number,
    closure?: HeapObject,
  ): Table => {
    const rows = variables.items.map((binding): Row => {
      const object = objects.get(binding.value.id ?? -1);
      const index = isRecord(object) ? objects.get(object.body.index) : undefined;
      const finding = { binding, depth, object, index: isIndex(index) ? index : undefined };
      return bindingRow(binding, finding, tag.variable(binding.name, depth), objects);
    });
    const hidden = variables.total - variables.from - rows.length;
    if (variables.from > 0)
      rows.unshift(foldRow(`${figure(variables.from)} before`, { kind: "fold" }));
    if (hidden > 0) rows.push(foldRow(`${figure(hidden)} more`, { kind: "variables" }));
    if (closure) {
      const finding = { object: closure };
      rows.unshift({ text: "this", aside: "", look: "row value", finding, target: closure.id });
    }
    if (rows.length === 0) rows.push({ text: "no variables", look: "remark" });
    return { id: `call ${depth}`, look: "call", title: titleRow(title), rows };
  };
  const tables = frames.flatMap(({ name, variables, depth, closure }, at): Table[] => {
    const skipped = depth - (frames[at - 1]?.depth ?? depth) - 1;
    const shown = table(name, variables, depth, objects.get(closure));
    if (skipped <= 0) return [shown];
    const title = { text: count(skipped, "more call"), look: "remark" };
    return [{ id: `calls to ${depth}`, look: "calls", title, rows: [] }, shown];
  });
  return globals.total > 0 ? [...tables, table("globals", globals)] : tables;
}

/** The first table and as many of the last as are within `height`, with a stub for those between. */
export function callsWithin(tables: readonly Table[], height: number): readonly Table[] {
  const heightOf = (shown: readonly Table[]): number =>
    shown.reduce((sum, table) => sum + tableCard(table).height + 8, -8);
  let shown = tables;
  for (let hidden = 1; heightOf(shown) > height && hidden <= tables.length - 2; hidden++) {
    const title = foldRow("more calls", { kind: "calls" });
    const stub = { id: "folded calls", look: "calls", title, rows: [] };
    shown = tables.toSpliced(1, hidden, stub);
  }
  return shown;
}

/** How far down a short table of variables goes, for its highest arrow to be straight. */
export function levelWithTarget(table: Card | undefined, cards: readonly PlacedCard[]): number {
  const tops = (table?.cells ?? []).flatMap((row) => {
    const target = cards.find(({ id }) => id === `${row.target}`);
    return target ? target.y + 16 - middle(row).y : [];
  });
  if (!table || tops.length === 0) return 0;
  const top = Math.min(...tops);
  return toGrid(Math.max(0, Math.min(top, 160, extentOf(cards).height + 16 - table.height)));
}

export function objectTable(object: HeapObject, objects: Objects): Table {
  const { id, name, body, isLiving } = object;
  const { from, total, items } = rowsOf(body);
  const end = from + items.length;
  const rows = items.map((binding, at) =>
    bindingRow(binding, { object, slot: from + at, binding }, tag.slot(id, from + at), objects),
  );
  if (from > 0) rows.unshift(foldRow(`${figure(from)} before`, { kind: "earlier", id, from, end }));
  if (end < total)
    rows.push(foldRow(`${figure(total - end)} more`, { kind: "later", id, from, end }));
  return {
    id: `${id}`,
    look: isLiving ? "object" : "object garbage",
    title: { ...titleRow(name), finding: { object }, tags: [tag.object(id)] },
    rows,
  };
}

export function widthOf({ title, rows }: Table): number {
  const needs = rows.map(({ text, aside, look }) =>
    aside === undefined
      ? smallWidth(text)
      : codeWidth(text) + Math.max(8, textWidth({ text: aside, look })) + 16,
  );
  return onGrid(Math.max(NARROWEST - 16, smallWidth(title.text) * 1.15, ...needs) + 16);
}

export function tableCard(table: Table, width = widthOf(table), leavesLeft = false): Card {
  const { id, look, title, rows } = table;
  const height = TITLE_HEIGHT + rows.length * ROW_HEIGHT + 4;
  const cells = rows.map((row, at) => ({
    ...row,
    leavesLeft,
    x: 2,
    y: TITLE_HEIGHT + at * ROW_HEIGHT,
    width: width - 4,
    height: ROW_HEIGHT,
  }));
  const heading = {
    ...title,
    x: 2,
    y: 2,
    width: width - 4,
    height: TITLE_HEIGHT - (rows[0] ? 2 : 0),
  };
  const tray = { x: 0, y: 0, width, height };
  return { id, name: title.text, look: `table ${look}`, ...tray, tray, cells: [heading, ...cells] };
}

function titleRow(title: string): Row {
  return { text: clip(title, 22), aside: "", look: "title" };
}

function foldRow(text: string, action: Action): Row {
  return { text: `${text}…`, look: "fold", action, hint: `Unfold ${text}` };
}

function bindingRow(binding: Binding, finding: Finding, own: string, objects: Objects): Row {
  const { text, look, ...rest } = valueCell(binding.value, objects);
  const tags = binding.cell === undefined ? [own] : [own, tag.object(binding.cell)];
  return { ...rest, text: clip(binding.name, 14), aside: text, look: `row ${look}`, finding, tags };
}
