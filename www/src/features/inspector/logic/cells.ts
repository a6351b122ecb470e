/** Reads a Prolog cell's 24 bytes, which `core/src/logic/terms/cell.rs` lays out. */

import type { CellBlock, LogicCell, LogicState } from "../data.ts";
import { hex } from "../format.ts";

export const CELL_BYTES = 24;

const TAG = { empty: 0, integer: 3, double: 4, interned: 5, string: 6, variable: 15 };
const FLAG = { BLOB: 1, REF: 2, FIRST: 4, GROUND: 8, STRING: 16 };

export type CellKind =
  | "Empty"
  | "Interned"
  | "Compound"
  | "Var"
  | "Ref"
  | "Integer"
  | "Bigint"
  | "Double"
  | "String"
  | "Slice";

export interface Decoded {
  readonly kind: CellKind;
  /** The cell alone, in a few characters: `ann`, `parent/2`, `X`, `42`. */
  readonly text: string;
  readonly span: number;
  readonly isGround: boolean;
  /** The words at offsets 16 and 20: a name or a frame, and an arity or a variable's number. */
  readonly low: number;
  readonly high: number;
  /** In a slot, where a compound's cells lie. Otherwise 0. */
  readonly original: number;
}

export interface Field {
  readonly offset: number;
  readonly size: number;
  /** Empty for bytes that are unused. */
  readonly name: string;
  readonly meaning: string;
}

function viewOf({ bytes }: LogicCell): DataView {
  return new DataView(Uint8Array.from(bytes).buffer);
}

function kindOf(view: DataView): CellKind {
  const has = (flag: number): boolean => (view.getUint16(2, true) & flag) !== 0;
  switch (view.getUint8(0)) {
    case TAG.integer:
      return has(FLAG.BLOB) ? "Bigint" : "Integer";
    case TAG.double:
      return "Double";
    case TAG.interned:
      return view.getUint8(1) > 0 ? "Compound" : "Interned";
    case TAG.string:
      return has(FLAG.BLOB) ? "Slice" : "String";
    case TAG.variable:
      return has(FLAG.REF) ? "Ref" : "Var";
    default:
      return "Empty";
  }
}

function atomText(name: string): string {
  const isBare = /^(\p{Ll}[\p{L}\d_]*|[-+*/\\^<>=~:.?@#&$]+|\[\]|\{\}|[!;,|])$/u.test(name);
  return isBare ? name : `'${name}'`;
}

export function decode(cell: LogicCell): Decoded {
  const view = viewOf(cell);
  const [kind, high] = [kindOf(view), view.getUint32(20, true)];
  const texts: Partial<Record<CellKind, string>> = {
    Interned: atomText(cell.text),
    Compound: `${atomText(cell.text)}/${high}`,
    Integer: `${view.getBigInt64(8, true)}`,
    Bigint: cell.text || "huge integer",
    Double: `${view.getFloat64(8, true)}`.replace(/^-?\d+$/, "$&.0"),
    String: `"${cell.text}"`,
    Slice: `"${cell.text}"`,
  };
  return {
    kind,
    text: texts[kind] ?? cell.text,
    span: view.getUint32(4, true),
    isGround: (view.getUint16(2, true) & FLAG.GROUND) !== 0,
    low: view.getUint32(16, true),
    high,
    original: kind === "Compound" ? Number(view.getBigUint64(8, true)) : 0,
  };
}

/** They cover the cell in order. One that starts within a row of four bytes ends with that row. */
export function fieldsOf(cell: LogicCell): Field[] {
  const view = viewOf(cell);
  const { kind, text, span, low, high, original } = decode(cell);
  const flags = Object.entries(FLAG).filter(([, flag]) => view.getUint16(2, true) & flag);
  const tag = Object.entries(TAG).find(([, tag]) => tag === view.getUint8(0))?.[0] ?? "";
  const pointer = `0x${hex(Number(view.getBigUint64(8, true)), 8)}`;
  type Part = readonly [size: number, name?: string, meaning?: string | number];
  const name: Part = [4, "val_off", kind === "Var" ? text : atomText(cell.text)];
  const bodies: Record<CellKind, Part[]> = {
    Empty: [[16]],
    Interned: [[8], name, [4]],
    Compound: [original ? [8, "address", pointer] : [8], name, [4, "whole arity", high]],
    Var: [[8], name, [4, "var_nbr", high]],
    Ref: [[8], [4, "val_ctx", `frame ${low}`], [4, "var_nbr", high]],
    Integer: [[8, "val_int", text], [8]],
    Bigint: [[8, "val_bigint", pointer], [8]],
    Double: [[8, "val_float", text], [8]],
    String: [
      [1, "chr_len", view.getUint8(8)],
      [3, "val_chr"],
      [12, "val_chr", text],
    ],
    Slice: [
      [8, "val_strbuf", pointer],
      [4, "strbuf_off", low],
      [4, "strbuf_len", high],
    ],
  };
  const head: Part[] = [
    [1, "tag", tag === "variable" ? "var" : tag],
    [1, "arity", view.getUint8(1)],
    [2, "flags", flags.map(([name]) => name).join(" ") || "none"],
    [4, "num_cells", span],
  ];
  let end = 0;
  return [...head, ...bodies[kind]].map(([size, name = "", meaning = ""]) => {
    end += size;
    return { offset: end - size, size, name, meaning: `${meaning}` };
  });
}

export function positionIn(block: CellBlock, address: number): number {
  return (address - block.address) / CELL_BYTES;
}

export function blockOf(
  { blocks }: LogicState,
  address: number | undefined,
): CellBlock | undefined {
  return blocks.find((block) => {
    const position = positionIn(block, address ?? -1);
    return position >= 0 && position < block.length;
  });
}

/** A clause on one line: as it was written, or else made up from its first cells. */
export function clauseText(block: CellBlock): string {
  if (block.source !== undefined) return block.source.replace(/\s+/g, " ");
  const cellAt = (position: number): LogicCell | undefined => {
    const cell = block.cells[position];
    return cell && positionIn(block, cell.address) === position ? cell : undefined;
  };
  const termAt = (position: number, isInOperator: boolean): string => {
    const cell = cellAt(position);
    if (!cell) return "…";
    const { kind, text, span, high: arity } = decode(cell);
    if (kind !== "Compound") return text;
    const isInfix = arity === 2 && /^([^\p{L}\d.]+|is)$/u.test(cell.text);
    const isLoose = [":-", ","].includes(cell.text);
    const parts: string[] = [];
    for (let next = position + 1; next < position + span; ) {
      parts.push(termAt(next, isInfix && !isLoose));
      const argument = cellAt(next);
      next += argument ? decode(argument).span : span;
    }
    if (cell.text === "." && arity === 2) return `[${parts.join("|")}]`;
    if (!isInfix) return `${atomText(cell.text)}(${parts.join(",")})`;
    const joined = parts.join(cell.text === "," ? ", " : ` ${cell.text} `);
    return isInOperator ? `(${joined})` : joined;
  };
  return termAt(0, false);
}

/** The name and arity of a clause's predicate. */
export function predicateOf({ kind, cells }: CellBlock): string {
  if (kind === "query" || kind === "called") return kind === "query" ? "query" : "call/1";
  const [first, second] = cells.slice(0, 2).map(decode);
  const head = first?.text === ":-/2" ? second : first;
  return head?.kind === "Interned" ? `${head.text}/0` : (head?.text ?? "");
}
