/** Everything in the diagram is a card: a tray of cells, each with some text or an arrow's tail. */

import {
  type HeapObject,
  isReference,
  type ObjectId,
  type ShownValue,
  type SourcePlace,
} from "../data.ts";
import type { Finding } from "../finding.ts";
import { printable } from "../format.ts";
import { isLogic } from "../logic/names.ts";
import type { Box, Size } from "./geometry.ts";

/** What choosing a cell asks for: to unfold something, to fold everything again, or to see source. */
export type Action =
  | { readonly kind: "open"; readonly id: ObjectId }
  | {
      readonly kind: "earlier" | "later";
      readonly id: ObjectId;
      readonly from: number;
      readonly end: number;
    }
  | { readonly kind: "records" | "variables" | "calls" | "fold" }
  | { readonly kind: "source"; readonly place: SourcePlace };

export interface Cell extends Box {
  readonly text: string;
  /** Small text above `text`. */
  readonly label?: string;
  /** Text at the cell's right end. With this, `text` is at its left end, and not in the middle. */
  readonly aside?: string;
  /** Classes in `drawing.css`. */
  readonly look: string;
  /** It is highlighted along with whatever has one of these; see `tags.ts`. */
  readonly tags?: readonly string[];
  /** What pointing at it describes, and choosing it selects. */
  readonly finding?: Finding;
  /** What else choosing it does, and that in words if it has no finding. */
  readonly action?: Action;
  readonly hint?: string;
  /** The object that an arrow from it leads to. */
  readonly target?: ObjectId;
  /** That object's number, beside the arrow's dot, for when arrows are too many to follow. */
  readonly targetNumber?: string;
  /** Whether that arrow leaves a row by its left end. */
  readonly leavesLeft?: boolean;
}

export interface Card extends Size {
  readonly id: string;
  readonly name: string;
  readonly look: string;
  /** The part that has a background. */
  readonly tray?: Box;
  readonly cells: readonly Cell[];
}

export type Objects = ReadonlyMap<ObjectId, HeapObject>;

/** The widths of a character of code and, roughly, of small text, as `drawing.css` sets them. */
const CODE_WIDTH = 7.8;
const SMALL_WIDTHS = [
  [/[ijlI.,:;'!| ·]/, 3.2],
  [/[frt1()"]/, 4.7],
  [/[mwMW@…]/, 11],
  [/[a-z]/, 6.7],
  [/\d/, 7.2],
] as const;
const WIDE = /[\p{Emoji_Presentation}\u1100-\u115F\u2E80-\uD7A3\uF900-\uFAFF\uFF00-\uFF60]/u;

export function codeWidth(text: string): number {
  return columnsOf(text) * CODE_WIDTH;
}

export function smallWidth(text: string): number {
  const widthOf = (character: string): number =>
    SMALL_WIDTHS.find(([kind]) => kind.test(character))?.[1] ?? 8.4 * columnsOf(character);
  return [...text].reduce((sum, character) => sum + widthOf(character), 0);
}

/** At most `columns` wide. The caption has the rest. */
export function clip(text: string, columns: number): string {
  const characters = [...printable(text)].slice(0, columns + 1);
  if (columnsOf(characters.join("")) <= columns) return characters.join("");
  while (columnsOf(characters.join("")) >= columns) characters.pop();
  return `${characters.join("")}…`;
}

/** How a value looks in a cell: a literal, an arrow, or a stub that unfolds what it refers to. */
export function valueCell(
  value: ShownValue,
  objects: Objects,
  columns = 14,
): Pick<Cell, "text" | "look" | "action" | "target"> {
  if (!isReference(value))
    return {
      text: clip(value.text, value.type === "Raw" ? 22 : columns),
      look: `value ${value.type}`,
    };
  if (objects.has(value.id)) return { text: "", look: "value", target: value.id };
  const [kind = ""] = isLogic(value.text) ? ["Prolog"] : value.text.split(" ");
  return {
    text: `${clip(kind, 8)}…`,
    look: "value folded",
    action: { kind: "open", id: value.id },
  };
}

export function textWidth({ text, look }: Pick<Cell, "text" | "look">): number {
  return /folded|wasted|small/.test(look) ? smallWidth(text) : codeWidth(text);
}

function columnsOf(text: string): number {
  return [...text].reduce((sum, character) => sum + (WIDE.test(character) ? 2 : 1), 0);
}
