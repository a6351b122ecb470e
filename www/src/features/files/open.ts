/** Files that the user picks or drops. */

import { narrowPane } from "../../model/layout.ts";
import { FILE_COUNT, inMebibytes, OPENED_FILE_BYTES } from "../../model/limits.ts";
import { dismissBanner, showProblem } from "../../model/messages.ts";
import {
  activeFile,
  currentProgram,
  files,
  isData,
  MAIN_FILE,
  type SourceFile,
  textOf,
} from "../../model/program.ts";
import { assistant } from "../../runtime/client.ts";
import { saveNow } from "../drafts/autosave.ts";
import { openProgram } from "../drafts/open-program.ts";
import { TOO_MANY_FILES } from "./edit.ts";

/**
 * Opens files as a program of their own, unless they are modules that the editor's program asks
 * for, or `add` is set. If any file cannot be read, none is opened.
 */
export async function openFiles(chosen: readonly File[], add = false): Promise<void> {
  if (chosen.length === 0) return;
  try {
    if (chosen.length > FILE_COUNT) throw new Error(TOO_MANY_FILES);
    const read = await Promise.all(chosen.map(readFile));
    const opened = [...new Map(read.map((file) => [file.name, file])).values()];
    const areModules = opened.every((file) => !isScript(file) || isRequired(file, files.value));
    if (add || areModules) addToProgram(opened);
    else openProgram({ files: scriptFirst(opened), input: "" });
    saveNow();
    dismissBanner("file");
    narrowPane.value = "code";
  } catch (error) {
    showProblem("file", error instanceof Error ? error.message : String(error));
  }
}

async function readFile(file: File): Promise<SourceFile> {
  try {
    if (file.size > OPENED_FILE_BYTES) {
      throw new Error(`It is over the limit of ${inMebibytes(OPENED_FILE_BYTES)} for a file.`);
    }
    const bytes = new Uint8Array(await file.arrayBuffer());
    const text = await assistant.request("decodeFile", bytes);
    return { name: file.name, text: isScript(file) ? withPlainLineEnds(text) : text };
  } catch (error) {
    throw new Error(
      `Could not open ${file.name}. ${error instanceof Error ? error.message : error}`,
    );
  }
}

/** CRLF means the same as LF everywhere but inside a long Str or Sym, so only there is it kept. */
export function withPlainLineEnds(source: string): string {
  const quoteOrLineEnd = /(["'`])\|[\s\S]*?(?:\|\1|$)|"[^"\r\n]*"?|'[^'\r\n]*'?|`[^`\r\n]*`?|\r\n/g;
  return source.replace(quoteOrLineEnd, (found) =>
    /^["']/.test(found) ? found : found.replaceAll("\r\n", "\n"),
  );
}

/** Files of the same names are replaced, so the program as it was stays behind as a draft. */
function addToProgram(added: readonly SourceFile[]): void {
  const kept = files.value.map(({ name, text }) => ({ name, text: textOf(name, added) ?? text }));
  const all = [...kept, ...added.filter(({ name }) => textOf(name) === undefined)];
  if (all.length > FILE_COUNT) throw new Error(TOO_MANY_FILES);
  if (all.length === kept.length + added.length) files.value = all;
  else openProgram({ ...currentProgram(), files: all });
  activeFile.value = added[0]?.name ?? activeFile.value;
}

function scriptFirst(opened: readonly SourceFile[]): SourceFile[] {
  const rank = (file: SourceFile): number => {
    if (file.name === MAIN_FILE) return 0;
    return isScript(file) && !isRequired(file, opened) ? 1 : 2;
  };
  return opened.toSorted((a, b) => rank(a) - rank(b));
}

function isScript({ name }: { name: string }): boolean {
  return !isData(name);
}

function isRequired({ name }: SourceFile, by: readonly SourceFile[]): boolean {
  const id = `"pro:${name.replace(/\.ten$/, "")}"`;
  return by.some((file) => file.name !== name && file.text.includes(id));
}
