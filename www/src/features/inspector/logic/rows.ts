/** What the Diagram of a query has in it: rows of tiles, and what each points to. `scene.ts` places them. */

import type { CellBlock, LogicFrame, LogicQuery, LogicState, Paged } from "../data.ts";
import { clip } from "../diagram/card.ts";
import { count, figure } from "../format.ts";
import { code, type Phrase, say } from "../phrase.tsx";
import { tag } from "../tags.ts";
import { blockOf, CELL_BYTES, decode, positionIn } from "./cells.ts";
import type { Part, Unfolding } from "./folding.ts";
import {
  blockName,
  choiceName,
  describeBlock,
  describeCell,
  describeChoice,
  describeEntry,
  describeFrame,
  describeSlot,
  frameUse,
  referentOf,
} from "./words.ts";

export interface Tile {
  readonly text: string;
  readonly label?: string;
  readonly aside?: string;
  readonly look: string;
  /** The first is its own. */
  readonly tags?: readonly string[];
  readonly finding?: Part;
  /** An arrow to the tile with this tag. */
  readonly arrow?: { readonly to: string; readonly look: string } | undefined;
}

export interface Row {
  readonly id: string;
  readonly name: string;
  readonly look: string;
  readonly heading?: Tile;
  /** Whether the heading has a line to itself. */
  readonly isTitled?: boolean;
  readonly tiles: readonly Tile[];
}

/** The class that gives a block, its frames and the arrows into it their colour. */
export type Palette = (block: CellBlock | undefined) => string;

const ORDER = ["query", "program", "called", "library", "page"];

const blockTag = (address: number): string => `block ${address}`;
const cellTag = (address: number): string => `cell ${address}`;
export const variableTag = (name: string): string => tag.variable(name, undefined);

/** Pointing at the tile lights it, and the tiles that have one of `lights`. */
function noted(
  tags: string[],
  words: Phrase,
  lights: string[] = [],
): Pick<Tile, "tags" | "finding"> {
  return { tags, finding: { note: { words, tags: [...tags.slice(0, 1), ...lights] } } };
}

function fold(total: number, what: string, unfolds: Unfolding, text = `+${figure(total)}`): Tile[] {
  if (total <= 0) return [];
  const note = { words: say`${count(total, what)} folded away. Choose this to unfold.`, tags: [] };
  return [{ text, look: "fold", finding: { note, unfolds } }];
}

/** The tiles of a page of a list, between those that turn to the pages before and after. */
function paged<Item>(
  { from, total, items }: Paged<Item>,
  what: string,
  turnTo: (from: number) => Unfolding,
  tileOf: (item: Item, number: number) => Tile,
): Tile[] {
  const end = from + items.length;
  return [
    ...fold(from, `earlier ${what}`, turnTo(Math.max(0, from - items.length))),
    ...items.map((item, at) => tileOf(item, from + at)),
    ...fold(total - end, `later ${what}`, turnTo(end)),
  ];
}

function foldRow(id: string, total: number, what: string, unfolds: Unfolding): Row[] {
  const tiles = fold(total, what, unfolds, `+${count(total, what)}`);
  return tiles.length > 0 ? [{ id, name: `Folded ${what}s`, look: "bare", tiles }] : [];
}

/** Rows for the parts of a list that are folded away before its page and after it. */
function foldRows(list: Paged<unknown>, what: "page" | "clause"): [Row[], Row[]] {
  const { from, total, items } = list;
  const [key, end] = [`${what}s`, from + items.length];
  return [
    foldRow(`earlier ${key}`, from, `earlier ${what}`, { [key]: Math.max(0, from - items.length) }),
    foldRow(`later ${key}`, total - end, `later ${what}`, { [key]: end }),
  ];
}

/** The clauses, and then the heap's pages. */
export function blockRows(state: LogicState, palette: Palette): Row[] {
  const rank = ({ kind }: CellBlock): number => ORDER.indexOf(kind);
  const blocks = state.blocks.toSorted((a, b) => rank(a) - rank(b) || a.start - b.start);
  const rowsOf = (arePages: boolean): Row[] =>
    blocks
      .filter(({ kind }) => (kind === "page") === arePages)
      .map((block) => blockRow(state, block, palette));
  const [earlierClauses, laterClauses] = foldRows(state.clauses, "clause");
  const [earlierPages, laterPages] = state.query ? foldRows(state.query.pages, "page") : [[], []];
  return [
    earlierClauses,
    rowsOf(false),
    laterClauses,
    earlierPages,
    rowsOf(true),
    laterPages,
  ].flat();
}

function blockRow(state: LogicState, block: CellBlock, palette: Palette): Row {
  const { address, kind, length, cells } = block;
  const goal = cells.find((cell) => cell.address === state.query?.goal);
  const goalEnd = goal ? goal.address + decode(goal).span * CELL_BYTES : 0;
  const gap = (from: number, to: number): Tile[] =>
    fold(to - from, "cell", { cells: [address + from * CELL_BYTES] });
  let next = 0;
  const tiles = cells.flatMap((cell): Tile[] => {
    const position = positionIn(block, cell.address);
    const { kind: shape, text, high } = decode(cell);
    const isInGoal = goal && goal.address <= cell.address && cell.address < goalEnd;
    const ofVariable = (what: string): string[] =>
      shape === "Var" ? [`${what} ${address}:${high}`] : [];
    const { tags, finding } = noted(
      [cellTag(cell.address), ...ofVariable("cells of")],
      say`Cell ${figure(position)} is ${describeCell(cell)}.${cell === goal ? " The step is at this goal." : ""}`,
      ofVariable("slots of"),
    );
    const skipped = gap(next, position);
    next = position + 1;
    const look = `value ${shape}${isInGoal ? " goal" : ""}`;
    const part = { ...finding, address: cell.address };
    return [...skipped, { text: clip(text, 14), look, tags, finding: part }];
  });
  const { tags, finding } = noted([blockTag(address)], describeBlock(block));
  const size = kind === "page" ? `${figure(length)} of ${figure(block.capacity)}` : figure(length);
  const aside = `${kind === "library" ? "library, " : ""}${size} ${length === 1 && kind !== "page" ? "cell" : "cells"}`;
  const name = blockName(block);
  return {
    id: blockTag(address),
    name: clip(name, 80),
    look: `block ${palette(block)}`,
    heading: { text: name, aside, look: "origin", tags, finding: { ...finding, address } },
    isTitled: true,
    tiles: [...tiles, ...gap(next, length)],
  };
}

/** The choices, the trail and the frames. */
export function stackRows(state: LogicState, query: LogicQuery, palette: Palette): Row[] {
  const choices = paged(
    query.choices,
    "choice",
    (from) => ({ choices: from }),
    (choice, number) => {
      const tagOf = choice.kind === "branch" ? cellTag : blockTag;
      const to = choice.next === undefined ? undefined : tagOf(choice.next);
      const look = `marked ${palette(blockOf(state, choice.next))}`;
      return {
        text: clip(choiceName(choice), 14),
        look: "value",
        ...noted([`choice ${number}`], describeChoice(state, choice), to ? [to] : []),
        arrow: to ? { to, look } : undefined,
      };
    },
  );
  const trail = paged(
    query.trail,
    "trailed slot",
    (from) => ({ trail: from }),
    (variable, number) => ({
      text: clip(variable || "gone", 12),
      look: "value Var",
      ...noted(
        [`entry ${number}`],
        say`Trail entry ${figure(number)} ${describeEntry(variable)}.`,
        [variableTag(variable)],
      ),
    }),
  );
  const stack = (name: string, tiles: Tile[], words: Phrase): Row => ({
    id: name,
    name,
    look: "stack",
    heading: { text: name, look: "name", ...noted([name], words) },
    tiles: tiles.length > 0 ? tiles : [{ text: "empty", look: "remark" }],
  });
  return [
    stack(
      "choices",
      choices,
      say`${count(query.choices.total, "choice")}: the states that failing goes back to. The newest is last.`,
    ),
    stack(
      "trail",
      trail,
      say`The trail has ${count(query.trail.total, "slot")}: those that were bound while they were older than the newest choice.`,
    ),
    ...frameRows(state, query, palette),
  ];
}

function frameRows(state: LogicState, query: LogicQuery, palette: Palette): Row[] {
  const { frames, frameCount } = query;
  /** Unfolding moves the picture along, by about as many frames as it has. */
  const gap = (from: number, to: number): Row[] => {
    const start = from === 1 && to < frameCount ? Math.max(1, to - frames.length + 1) : from;
    return foldRow(`frames ${from}`, to - from, "frame", { frames: start });
  };
  const rows = frames.flatMap((frame, at) => [
    ...gap((frames[at - 1]?.number ?? -1) + 1, frame.number),
    frameRow(state, query, frame, palette),
  ]);
  return [...rows, ...gap((frames.at(-1)?.number ?? -1) + 1, frameCount)];
}

function frameRow(state: LogicState, query: LogicQuery, frame: LogicFrame, palette: Palette): Row {
  const { number, clause, base } = frame;
  const colour = palette(blockOf(state, clause));
  const tiles = paged(
    frame.slots,
    "slot",
    (from) => ({ slot: base + from }),
    (slot, place): Tile => {
      const { kind, original, isGround } = decode(slot.cell);
      const referent = referentOf(query, slot);
      const to = original ? cellTag(original) : referent && variableTag(referent);
      const { tags, finding } = noted(
        [variableTag(slot.variable), `slots of ${clause}:${place}`],
        say`${code(slot.variable)} ${describeSlot(state, slot)}.`,
        [...(to ? [to] : []), `cells of ${clause}:${place}`],
      );
      const context = original && !isGround ? ` · context ${slot.context}` : "";
      return {
        label: clip(slot.variable, 12) + context,
        text: kind === "Empty" ? "–" : clip(referent ? `→${referent}` : slot.value, 14),
        look: `field value ${kind}`,
        tags,
        finding: { ...finding, frame: number },
        arrow: original
          ? { to: cellTag(original), look: palette(blockOf(state, original)) }
          : undefined,
      };
    },
  );
  const name = `frame ${figure(number)}`;
  const to = clause === undefined ? undefined : blockTag(clause);
  const { tags, finding } = noted([name], describeFrame(state, frame), to ? [to] : []);
  const isRunning = number === query.runningFrame && !query.hasEnded;
  return {
    id: name,
    name,
    look: colour,
    heading: {
      label: name,
      text: clip(frameUse(state, frame), 12),
      look: isRunning ? "pointer" : "name",
      tags,
      finding: { ...finding, frame: number },
      arrow: to ? { to, look: `pointer ${colour}` } : undefined,
    },
    tiles,
  };
}
