/** The program in the editor. */

import { signal } from "@preact/signals";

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
}

/** A stretch of a file, in UTF-16 code units as JavaScript and the editor count them. */
export interface SourceSpan {
  readonly file: string;
  readonly from: number;
  readonly to: number;
}

export const MAIN_FILE = "main.ten";

export const files = signal<readonly SourceFile[]>([{ name: MAIN_FILE, text: "" }]);
export const input = signal("");
/** The name of the file that the editor shows. */
export const activeFile = signal(MAIN_FILE);

export function currentProgram(): Program {
  return { files: files.value, input: input.value };
}

/** A program of one file. */
export function script(text: string, input = ""): Program {
  return { files: [{ name: MAIN_FILE, text }], input };
}
