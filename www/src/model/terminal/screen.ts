/**
 * The latest lines of output, which the cursor can still reach and change.
 *
 * Invariant: the cursor is on one of `#rows`, and each row but the last ends with a line feed.
 * Lines that scroll off the top are final.
 */

import type { OutputChunk } from "../run-protocol.ts";

/** How text is being written. */
export type Pen = Omit<OutputChunk, "text">;

/** One column. A tab or a wide character is followed by cells with no text, for its other columns. */
interface Cell {
  readonly text: string;
  readonly pen: Pen;
}

interface Row {
  cells: Cell[];
  /** Of its line feed. */
  pen: Pen;
}

export const SCREEN = { rows: 100, columns: 1000, cells: 20_000 };

const TAB_STOP = 8;
const JOINS_PREVIOUS = /[\p{M}\p{Cf}\p{Emoji_Modifier}]/u;
const WIDE =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\u{20000}-\u{3fffd}]/u;

export class Screen {
  pen: Pen = { stream: "stdout" };
  row = 0;
  column = 0;
  #rows: Row[] = [{ cells: [], pen: this.pen }];
  #scrolledOff: OutputChunk[] = [];

  copy(): Screen {
    const copy = new Screen();
    [copy.pen, copy.row, copy.column] = [this.pen, this.row, this.column];
    copy.#rows = this.#rows.map(({ cells, pen }) => ({ cells: [...cells], pen }));
    copy.#scrolledOff = [...this.#scrolledOff];
    return copy;
  }

  /** `text` has no control characters but tabs and line feeds. */
  write(text: string): void {
    const isAtEnd = this.row === this.#rows.length - 1 && this.column === this.#cells.length;
    const start = isAtEnd ? startOfLastScreenful(text) : 0;
    // Most of a flood of output never needs to become cells.
    if (start > 0) {
      this.scrollAllOff();
      append(this.#scrolledOff, text.slice(0, start), this.pen);
    }
    for (const character of text.slice(start)) {
      if (character === "\n") this.#endLine();
      else this.#put(character);
    }
  }

  moveTo(row: number, column: number): void {
    this.row = Math.max(0, Math.min(row, SCREEN.rows - 1));
    this.column = Math.max(0, Math.min(column, SCREEN.columns));
    while (this.#rows.length <= this.row) this.#rows.push({ cells: [], pen: this.#blank.pen });
  }

  /** In the cursor's row, blanks the columns from `from` up to `to`. */
  erase(from: number, to = Infinity): void {
    this.#cutAt(from);
    this.#cutAt(to);
    if (to >= this.#cells.length) this.#cells.splice(from);
    else this.#cells.fill(this.#blank, from, to);
  }

  /** Replaces `removed` columns at the cursor with `added` blank ones. */
  shift(removed: number, added: number): void {
    this.#cutAt(this.column);
    this.#cutAt(this.column + removed);
    this.#cells.splice(this.column, removed, ...Array(added).fill(this.#blank));
    this.erase(SCREEN.columns);
  }

  eraseAbove(): void {
    for (const row of this.#rows.slice(0, this.row)) row.cells = [];
  }

  eraseBelow(): void {
    this.#rows.splice(this.row + 1);
  }

  /** Makes all that is on the screen final. */
  scrollAllOff(): void {
    for (const { text, ...pen } of this.contents()) append(this.#scrolledOff, text, pen);
    this.#rows = [];
    this.moveTo(0, 0);
  }

  /** What has become final since the last call. */
  takeScrolledOff(): OutputChunk[] {
    let cells = this.#rows.reduce((sum, { cells }) => sum + cells.length, 0);
    while (cells > SCREEN.cells && this.#rows.length > 1) cells -= this.#scroll();
    return this.#scrolledOff.splice(0);
  }

  contents(): OutputChunk[] {
    const chunks: OutputChunk[] = [];
    const last = Math.max(
      this.row,
      this.#rows.findLastIndex(({ cells }) => cells.length > 0),
    );
    for (const [at, row] of this.#rows.slice(0, last + 1).entries())
      appendRow(chunks, row, at < last);
    return chunks;
  }

  get #cells(): Cell[] {
    return this.#rows[this.row]?.cells ?? [];
  }

  get #blank(): Cell {
    return { text: " ", pen: { stream: this.pen.stream } };
  }

  #endLine(): void {
    const row = this.#rows[this.row];
    if (row) row.pen = this.pen;
    if (this.row === SCREEN.rows - 1) this.#scroll();
    this.moveTo(this.row + 1, 0);
  }

  /** Makes the top row final, and gives its length. */
  #scroll(): number {
    const [top = { cells: [], pen: this.pen }] = this.#rows.splice(0, 1);
    appendRow(this.#scrolledOff, top, true);
    this.row = Math.max(0, this.row - 1);
    return top.cells.length;
  }

  #put(text: string): void {
    // Like a terminal at its right edge, the cursor cannot go back past this.
    if (this.column >= SCREEN.columns) this.scrollAllOff();
    const { pen, column } = this;
    const cells = this.#cells;
    const isSimple = text < "\u0300";
    if (!isSimple && JOINS_PREVIOUS.test(text)) {
      const at = cells[column - 1]?.text === "" ? column - 2 : column - 1;
      const base = cells[at];
      if (base?.text && base.text.length < 16) {
        cells[at] = { text: base.text + text, pen: base.pen };
        return;
      }
    }
    const width =
      text === "\t" ? TAB_STOP - (column % TAB_STOP) : !isSimple && WIDE.test(text) ? 2 : 1;
    this.column += width;
    if (text === "\t" && column < cells.length) return;
    while (cells.length < column) cells.push(this.#blank);
    this.#cutAt(column);
    this.#cutAt(column + width);
    for (let at = 0; at < width; at++) cells[column + at] = { text: at === 0 ? text : "", pen };
  }

  /** Turns a tab or a wide character into spaces, if `column` falls inside it. */
  #cutAt(column: number): void {
    const cells = this.#cells;
    if (cells[column]?.text !== "") return;
    let [from, to] = [column, column];
    while (cells[from]?.text === "") from--;
    while (cells[to]?.text === "") to++;
    cells.fill(this.#blank, from, to);
  }
}

/** Where the part of `text` begins that would still be on the screen once it is all written. */
function startOfLastScreenful(text: string): number {
  let start = text.length;
  for (let rows = 0; rows < SCREEN.rows && text.length - start < SCREEN.cells; rows++) {
    const lineEnd = start > 0 ? text.lastIndexOf("\n", start - 1) : -1;
    if (start - lineEnd > SCREEN.cells) return start;
    if (lineEnd < 0) return 0;
    start = lineEnd;
  }
  return start + 1;
}

function appendRow(chunks: OutputChunk[], { cells, pen }: Row, isEnded: boolean): void {
  for (const cell of cells) append(chunks, cell.text, cell.pen);
  if (isEnded) append(chunks, "\n", pen);
}

function append(chunks: OutputChunk[], text: string, pen: Pen): void {
  const last = chunks.at(-1);
  if (last?.stream === pen.stream && last.style === pen.style)
    chunks[chunks.length - 1] = { ...pen, text: last.text + text };
  else chunks.push({ ...pen, text });
}
