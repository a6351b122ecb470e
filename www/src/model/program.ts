/** The program in the editor. */

// The workers use this file too, and the core alone does not bring Preact along.
import { signal } from "@preact/signals-core";
import { FILE_COUNT, FILE_NAME_LENGTH } from "./limits.ts";

export interface SourceFile {
  /** With its extension, as in `main.ten`. */
  readonly name: string;
  readonly text: string;
}

export interface Program {
  /** Never empty. The first is the script that runs; it reaches the others by `require"pro:name"`. */
  readonly files: readonly SourceFile[];
  /** Text that `input()` reads before the user is asked. */
  readonly input: string;
  /** Whether the input ends with that text, so that the user is not asked. */
  readonly inputEnds?: boolean;
}

/** A stretch of a file, in UTF-16 code units as JavaScript and the editor count them. */
export interface SourceSpan {
  readonly file: string;
  readonly from: number;
  readonly to: number;
}

export interface Breakpoint {
  readonly file: string;
  /** From 1. */
  readonly line: number;
}

export const MAIN_FILE = "main.ten";

export const files = signal<readonly SourceFile[]>([{ name: MAIN_FILE, text: "" }]);
export const input = signal("");
export const inputEnds = signal(false);
/** The name of the file that the editor shows. */
export const activeFile = signal(MAIN_FILE);
/** Goes up when another program takes the editor's place, but not for an edit. */
export const programsOpened = signal(0);

export function currentProgram(): Program {
  return { files: files.value, input: input.value, inputEnds: inputEnds.value };
}

/** A program of one file. */
export function script(text: string, input = ""): Program {
  return { files: [{ name: MAIN_FILE, text }], input };
}

/** The program's input as `input()` reads it: the last line is ended too. */
export function inputLines({ input }: Program): string {
  return /[^\r\n]$/.test(input) ? `${input}\n` : input;
}

export function textOf(name: string, among = files.value): string | undefined {
  return among.find((file) => file.name === name)?.text;
}

/** Whether a file holds something other than Ten. */
export function isData(name: string): boolean {
  return /\.(txt|dat|str|md|json|csv|tsv|pl)$/.test(name);
}

export function sameProgram(a: Program, b: Program): boolean {
  return (
    a.input === b.input &&
    Boolean(a.inputEnds) === Boolean(b.inputEnds) &&
    a.files.length === b.files.length &&
    a.files.every(({ name, text }, at) => name === b.files[at]?.name && text === b.files[at].text)
  );
}

/** The program in a link's or a draft's JSON, or null if it holds none. */
export function readProgram(stored: unknown): Program | null {
  const { files, input = "", inputEnds = false } = Object(stored) as Record<string, unknown>;
  if (!Array.isArray(files) || files.length === 0 || files.length > FILE_COUNT) return null;
  if (typeof input !== "string" || typeof inputEnds !== "boolean") return null;
  const checked: SourceFile[] = [];
  for (const file of files) {
    const { name, text } = Object(file) as Record<string, unknown>;
    if (typeof name !== "string" || typeof text !== "string") return null;
    if (name === "" || name.length > FILE_NAME_LENGTH) return null;
    if (textOf(name, checked) !== undefined) return null;
    checked.push({ name, text });
  }
  return { files: checked, input, inputEnds };
}
