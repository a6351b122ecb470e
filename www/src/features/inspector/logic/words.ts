/** Says in words what the parts of a Prolog query are: for the caption, and for screen readers. */

import type {
  CellBlock,
  LogicCell,
  LogicChoice,
  LogicFrame,
  LogicQuery,
  LogicSlot,
  LogicState,
} from "../data.ts";
import { count, figure } from "../format.ts";
import { code, type Phrase, say } from "../phrase.tsx";
import { blockOf, clauseText, decode, positionIn, predicateOf } from "./cells.ts";

export function headline(state: LogicState): Phrase {
  const { query, clauses } = state;
  if (!query) {
    return say`A Prolog database of ${count(clauses.total, "clause")}. Each is one row of 24-byte cells, which all its uses share.`;
  }
  if (query.hasEnded) {
    return say`This query has ended, and given its memory back. Step back to see it run.`;
  }
  const { frameCount, slotCount, choices, trail, heapCells } = query;
  return say`A Prolog query with ${count(frameCount, "frame")}, ${count(slotCount, "slot")}, ${count(choices.total, "choice")}, ${count(trail.total, "trail entry", "trail entries")} and ${count(heapCells, "heap cell")}.`;
}

export function blockName(block: CellBlock): string {
  if (block.kind === "page") return `heap page at height ${figure(block.start)}`;
  return `${block.kind === "query" ? "?- " : ""}${clauseText(block)}`;
}

export function describeBlock(block: CellBlock): Phrase {
  const cells = count(block.length, "cell");
  if (block.kind === "page") {
    return say`A heap page, for terms that are built at run time. It has room for ${count(block.capacity, "cell")}, and holds ${figure(block.length)}.`;
  }
  const text = code(clauseText(block));
  if (block.kind === "query") return say`The query's goal, ${text}, in ${cells}.`;
  if (block.kind === "called") return say`The goal ${text} of a ${code("call/1")}, in ${cells}.`;
  return say`The ${block.kind === "library" ? "library's " : ""}clause ${text}. All its uses share these ${cells}.`;
}

export function describeCell(cell: LogicCell): Phrase {
  const { kind, text, span, high, isGround } = decode(cell);
  switch (kind) {
    case "Compound":
      return say`the compound ${code(text)}, which spans ${count(span, "cell")} with its arguments${isGround ? " and has no variables" : ""}`;
    case "Var":
      return say`the variable ${code(text)}, which stands for slot ${high} of the frame that it is read in`;
    case "Interned":
      return say`the atom ${code(text)}`;
    case "String":
      return say`the string ${code(text)}, which fits in the cell`;
    case "Slice":
      return say`the string ${code(text)}, a slice of a buffer outside the cell`;
    case "Bigint":
      return say`the integer ${code(text)}, whose digits lie outside the cell`;
    default:
      return say`the number ${code(text)}`;
  }
}

export function frameUse(state: LogicState, { clause }: LogicFrame): string {
  const block = blockOf(state, clause);
  return block ? predicateOf(block) : "built term";
}

export function describeFrame(state: LogicState, frame: LogicFrame): Phrase {
  const { number, slots, parent, generation } = frame;
  const block = blockOf(state, frame.clause);
  const name = `Frame ${figure(number)}${number === state.query?.runningFrame ? ", which is running," : ""}`;
  const has = count(slots.total, "slot");
  if (!block)
    return say`${name} has ${has} for the variables of a term that was built at run time.`;
  if (number === 0) return say`${name} has ${has} for the query's own variables.`;
  return say`${name} is one use of ${code(clauseText(block))}, with ${has}. It returns to frame ${figure(parent)}, and a cut in it drops the choices after generation ${figure(generation)}.`;
}

/** The variable that a slot holds a Ref to, if it holds one. By its name, if that is shown. */
export function referentOf(query: LogicQuery, { cell }: LogicSlot): string | undefined {
  const { kind, low, high } = decode(cell);
  if (kind !== "Ref") return undefined;
  const { slots } = query.frames.find(({ number }) => number === low) ?? {};
  return slots?.items[high - slots.from]?.variable ?? `frame ${low}:${high}`;
}

/** What follows the variable's name. */
export function describeSlot(state: LogicState, slot: LogicSlot): Phrase {
  const { kind, original, isGround } = decode(slot.cell);
  const referent = state.query && referentOf(state.query, slot);
  if (kind === "Empty") return say`is unbound`;
  if (referent === slot.value) return say`refers to ${code(referent)}, which is unbound`;
  if (referent) return say`refers to ${code(referent)}, and so is ${code(slot.value)}`;
  const block = blockOf(state, original);
  if (!block) return say`is ${code(slot.value)}`;
  const place = say`cell ${figure(positionIn(block, original))} of ${block.kind === "page" ? `the ${blockName(block)}` : code(blockName(block))}`;
  return say`is ${code(slot.value)}: it points to ${place}${isGround ? "" : `, with frame ${figure(slot.context)} as its context`}`;
}

export function choiceName({ kind, functor }: LogicChoice): string {
  if (!functor) return kind;
  const { kind: shape, text } = decode(functor);
  return shape === "Compound" ? text : `${text}/0`;
}

export function describeAlternative(state: LogicState, choice: LogicChoice): Phrase {
  const next = blockOf(state, choice.next);
  switch (choice.kind) {
    case "clauses":
      return say`tries ${next ? code(clauseText(next)) : "another clause"} next`;
    case "builtin":
      return say`asks ${code(choiceName(choice))} for another answer`;
    case "branch":
      return say`takes the other branch`;
    case "barrier":
      return say`is a barrier, which keeps a cut within its ${code("call/1")}`;
    case "catcher":
      return say`is a catcher, where a ball that is thrown comes to`;
    default:
      return say`is spent, and has nothing left to try`;
  }
}

export function describeChoice(state: LogicState, choice: LogicChoice): Phrase {
  const { generation, frames, slots, trail, heap } = choice;
  return say`The choice of generation ${figure(generation)} ${describeAlternative(state, choice)}. It goes back to ${count(frames, "frame")}, ${count(slots, "slot")}, ${count(trail, "trail entry", "trail entries")} and ${count(heap, "heap cell")}.`;
}

export function describeEntry(variable: string): Phrase {
  if (!variable) return say`is for a slot that has gone since`;
  return say`says that backtracking must unbind ${code(variable)}`;
}
