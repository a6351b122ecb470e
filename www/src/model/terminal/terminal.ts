/**
 * Does what a terminal does with control characters and escape sequences, and drops those that it
 * has no use for. What comes out is plain text, with a style for each chunk.
 */

import type { OutputChunk } from "../run-protocol.ts";
import { SCREEN, Screen } from "./screen.ts";
import { cssOf, PLAIN, restyle } from "./style.ts";

const ESCAPE = "\x1b";
const CONTROL = /[^\P{Cc}\t\n]/gu;

// Each of these describes what follows an ESC.
/** `[`, parameters and a letter, which moves the cursor, erases or sets the style. */
const COMMAND = /\[([0-?]*)([ -/]*[@-~])/y;
/** A title, a link's address or the like. It lasts until the next control character, which ends it. */
const MESSAGE = /[\]PX^_]\P{Cc}*/uy;
const SHORT = /[ -/]*[0-~]/y;
const UNFINISHED = /(?:\[[0-?]*[ -/]*|[\]PX^_]\P{Cc}*|[ -/]*)$/uy;
const LONGEST_SEQUENCE = 4096;

export class Terminal {
  readonly screen: Screen;
  #style = PLAIN;
  #savedCursor: [number, number] = [0, 0];
  /** The start of a sequence whose end has not been written yet. */
  #unfinished = "";

  constructor(screen = new Screen()) {
    this.screen = screen;
  }

  copy(): Terminal {
    const copy = new Terminal(this.screen.copy());
    copy.#style = this.#style;
    copy.#savedCursor = [...this.#savedCursor];
    copy.#unfinished = this.#unfinished;
    return copy;
  }

  write({ stream, text: added }: OutputChunk): void {
    const text = this.#unfinished + added;
    this.#unfinished = "";
    this.screen.pen = { ...this.screen.pen, stream };
    for (let at = 0; at < text.length; ) {
      const control = matchAt(CONTROL, text, at);
      this.screen.write(text.slice(at, control?.index));
      if (!control) return;
      at = control.index + 1;
      if (control[0] === ESCAPE) at += this.#obeySequence(text, at);
      else this.#obeyCharacter(control[0]);
    }
  }

  #obeyCharacter(character: string): void {
    const { screen } = this;
    const { row, column } = screen;
    if (character === "\r") screen.moveTo(row, 0);
    else if (character === "\b") screen.moveTo(row, column - 1);
    else if (character === "\v" || character === "\f") screen.write("\n");
  }

  /** Gives the length of the sequence at `at`, just after its ESC. */
  #obeySequence(text: string, at: number): number {
    if (text.length - at < LONGEST_SEQUENCE && matchAt(UNFINISHED, text, at)) {
      this.#unfinished = text.slice(at - 1);
      return text.length - at;
    }
    const [whole = "", parameters = "", letter = ""] =
      matchAt(COMMAND, text, at) ?? matchAt(MESSAGE, text, at) ?? matchAt(SHORT, text, at) ?? [];
    if (letter !== "" && whole.length < LONGEST_SEQUENCE) this.#obeyCommand(parameters, letter);
    else if (Object.hasOwn(LONG_FORMS, whole)) this.#obeyCommands(LONG_FORMS[whole] ?? "");
    return whole.length;
  }

  #obeyCommands(commands: string): void {
    for (const command of commands.split(" "))
      this.#obeyCommand(command.slice(0, -1), command.slice(-1));
  }

  #obeyCommand(parameters: string, letter: string): void {
    const { screen } = this;
    const { row, column } = screen;
    // A full-screen program starts on a fresh screen. The other private modes change nothing here.
    if (parameters === "?1049" && letter === "h") screen.scrollAllOff();
    if (/[<-?]/.test(parameters)) return;
    const [mode = 0, second = 0] = parameters.split(";").map((it) => Number(it) || 0);
    const count = Math.min(mode || 1, SCREEN.columns);
    const moves: Record<string, [number, number]> = {
      A: [row - count, column],
      B: [row + count, column],
      C: [row, column + count],
      D: [row, column - count],
      E: [row + count, 0],
      F: [row - count, 0],
      G: [row, count - 1],
      d: [count - 1, column],
      H: [count - 1, second - 1],
      f: [count - 1, second - 1],
      u: this.#savedCursor,
    };
    const move = moves[letter];
    if (move) screen.moveTo(...move);
    if (letter === "s") this.#savedCursor = [row, column];
    if (letter === "X") screen.erase(column, column + count);
    if (letter === "P") screen.shift(count, 0);
    if (letter === "@") screen.shift(0, count);
    if (letter === "m") {
      this.#style = restyle(this.#style, parameters);
      screen.pen = { ...screen.pen, style: cssOf(this.#style) };
    }
    // Mode 0 erases after the cursor, 1 up to it, and 2 both: in its line for K, and everywhere for J.
    if ((letter === "K" || letter === "J") && mode <= 2) {
      screen.erase(mode === 0 ? column : 0, mode === 1 ? column + 1 : Infinity);
      if (letter === "J" && mode !== 0) screen.eraseAbove();
      if (letter === "J" && mode !== 1) screen.eraseBelow();
    }
  }
}

/** The commands that short sequences stand for: save, restore, down, next line, up and reset. */
const LONG_FORMS: Record<string, string> = { 7: "s", 8: "u", D: "B", E: "E", M: "A", c: "m H J" };

/** The text that a terminal is left showing, without its styles. */
export function asShown(text: string): string {
  const terminal = new Terminal();
  terminal.write({ stream: "stdout", text });
  terminal.screen.scrollAllOff();
  return terminal.screen
    .takeScrolledOff()
    .map((chunk) => chunk.text)
    .join("");
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}
