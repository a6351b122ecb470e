/** Files that the user picks or drops. */

import { narrowPane } from "../../model/layout.ts";
import { FILE_COUNT, inMebibytes, OPENED_FILE_BYTES } from "../../model/limits.ts";
import { dismissBanner, showProblem, showToast } from "../../model/messages.ts";
import {
  activeFile,
  currentProgram,
  files,
  isData,
  MAIN_FILE,
  type Program,
  readProgram,
  type SourceFile,
  textOf,
} from "../../model/program.ts";
import { assistant } from "../../runtime/client.ts";
import { saveNow } from "../drafts/autosave.ts";
import { importBackup, isBackup } from "../drafts/backup.ts";
import { openProgram } from "../drafts/open-program.ts";
import { isArchive, readArchive } from "./archive.ts";
import { TOO_MANY_FILES } from "./edit.ts";
import { isPicture, programInPicture } from "./pictures.ts";

/** What a file turns out to hold. */
type Contents =
  { readonly file: SourceFile } | { readonly program: Program } | { readonly backup: string };

/**
 * Opens files as a program of their own, unless they are modules that the editor's program asks
 * for, or `add` is set. A zip or a saved picture is a whole program, and a backup is imported. If
 * any file cannot be read, none is opened.
 */
export async function openFiles(chosen: readonly File[], add = false): Promise<void> {
  if (chosen.length === 0) return;
  await showingProblems(async () => {
    if (chosen.length > FILE_COUNT) throw new Error(TOO_MANY_FILES);
    const read = await Promise.all(chosen.map(readFile));
    const loose = read.flatMap((it) => ("file" in it ? [[it.file.name, it.file] as const] : []));
    for (const contents of read) {
      if ("backup" in contents) showToast({ text: importBackup(contents.backup) });
      if ("program" in contents) place(contents.program, add);
    }
    const opened = [...new Map(loose).values()];
    const areModules = opened.every((file) => !isScript(file) || isRequired(file, files.value));
    if (opened.length > 0) {
      const isAdded = add || areModules;
      place({ files: isAdded ? opened : scriptFirst(opened), input: "" }, isAdded);
    }
  });
}

/** Imports a backup, and refuses any other kind of file. */
export function openBackup(file: File): Promise<void> {
  return showingProblems(async () => {
    const contents = await readFile(file);
    if (!("backup" in contents))
      throw new Error(
        `${file.name} is not a file of drafts and progress, so nothing was imported.`,
      );
    showToast({ text: importBackup(contents.backup) });
  });
}

async function showingProblems(open: () => Promise<void>): Promise<void> {
  try {
    await open();
    dismissBanner("file");
  } catch (error) {
    showProblem("file", error instanceof Error ? error.message : String(error));
  }
}

function place(program: Program, add: boolean): void {
  if (add) addToProgram(program.files);
  else openProgram(program);
  saveNow();
  narrowPane.value = "code";
}

async function readFile(file: File): Promise<Contents> {
  const name = withPlainExtension(file.name);
  try {
    if (file.size > OPENED_FILE_BYTES) {
      throw new Error(`It is over the limit of ${inMebibytes(OPENED_FILE_BYTES)} for a file.`);
    }
    const bytes = new Uint8Array(await file.arrayBuffer());
    if (isArchive(bytes)) return { program: await programInArchive(bytes) };
    if (isPicture(name)) return { program: programInPicture(bytes) };
    const decoded = await decode(name, bytes);
    return isBackup(decoded.text) && !name.endsWith(".ten")
      ? { backup: decoded.text }
      : { file: decoded };
  } catch (error) {
    throw new Error(`Could not open ${name}. ${error instanceof Error ? error.message : error}`);
  }
}

async function programInArchive(zip: Uint8Array): Promise<Program> {
  const { files: packed, isInOrder, ...input } = readArchive(zip);
  const unpacked = await Promise.all(
    packed.map(({ name, bytes }) =>
      decode(isInOrder ? name : withPlainExtension(name), bytes).catch((error: Error) =>
        Promise.reject(new Error(`${name}: ${error.message}`)),
      ),
    ),
  );
  const program = readProgram({ files: isInOrder ? unpacked : scriptFirst(unpacked), ...input });
  if (!program) throw new Error("The names of its files are too long, or not all different.");
  return program;
}

async function decode(name: string, bytes: Uint8Array): Promise<SourceFile> {
  const text = await assistant.request("decodeFile", bytes);
  return { name, text: isScript({ name }) ? withPlainLineEnds(text) : text };
}

/** Windows does not tell `.JSON` from `.json`, but `require` and lessons do. */
function withPlainExtension(name: string): string {
  const plain = name.replace(/\.\w+$/, (extension) => extension.toLowerCase());
  return isData(plain) || plain.endsWith(".ten") ? plain : name;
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
