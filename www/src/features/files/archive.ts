/**
 * A program as a zip. The archive's comment holds what its files cannot:
 *
 *     { "ten": 1, "names": [ the files' names, in order ], "input", "inputEnds" }
 */

import { unzipSync, zipSync } from "fflate";
import { FILE_COUNT, inMebibytes, OPENED_FILE_BYTES } from "../../model/limits.ts";
import type { Program } from "../../model/program.ts";

export interface Archive {
  readonly files: readonly { readonly name: string; readonly bytes: Uint8Array }[];
  /** Is it known that the first file is the script? */
  readonly isInOrder: boolean;
  readonly input: string;
  readonly inputEnds: boolean;
}

const LONGEST_COMMENT = 0xffff;
/** What file managers and version control add to a folder. */
const LITTER = /(^|\/)(__MACOSX\/|\.|Thumbs\.db$|desktop\.ini$)/;

export function writeArchive({ files, input, inputEnds }: Program): Uint8Array<ArrayBuffer> {
  const encoder = new TextEncoder();
  const names = files.map(({ name }) => name);
  const paths = pathsOf(names);
  const zip = zipSync(
    Object.fromEntries(files.map(({ text }, at) => [paths[at], encoder.encode(text)])),
  );
  const comment =
    [{ names, input, inputEnds }, { names }]
      .map((fields) => encoder.encode(JSON.stringify({ ten: 1, ...fields })))
      .find(({ length }) => length <= LONGEST_COMMENT) ?? [];
  const whole = new Uint8Array(zip.length + comment.length);
  whole.set(zip);
  whole.set(comment, zip.length);
  // A zip ends with the length of its comment, and then the comment.
  new DataView(whole.buffer).setUint16(zip.length - 2, comment.length, true);
  return whole;
}

export function isArchive(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && (bytes[2] === 3 || bytes[2] === 5);
}

/** Reads our own zips, and those that people make of a folder. */
export function readArchive(bytes: Uint8Array): Archive {
  const { names, input, inputEnds } = commentOf(bytes);
  const ours = Array.isArray(names) ? names.slice(0, FILE_COUNT).map(String) : [];
  const paths = pathsOf(ours);
  const found = unpack(bytes, (path) => paths.includes(path) || !LITTER.test(path));
  const folder = ours.length > 0 ? "" : commonFolder([...found.keys()]);
  const files = [...new Set([...paths, ...found.keys()])].flatMap((path, at) => {
    const bytes = found.get(path);
    return bytes ? { name: ours[at] ?? path.slice(folder.length), bytes } : [];
  });
  if (files.length === 0) throw new Error("It has no files in it.");
  const isInOrder = found.has(paths[0] ?? "");
  return {
    files,
    isInOrder,
    input: typeof input === "string" ? input : "",
    inputEnds: inputEnds === true,
  };
}

function unpack(bytes: Uint8Array, isWanted: (path: string) => boolean): Map<string, Uint8Array> {
  const pathOf = (name: string): string => name.replaceAll("\\", "/").replace(/^\.\//, "");
  let [size, count] = [0, 0];
  const isTooMuch = (): boolean => size > OPENED_FILE_BYTES || count > FILE_COUNT;
  let entries: Record<string, Uint8Array>;
  try {
    entries = unzipSync(bytes, {
      filter({ name, size: packed, originalSize }) {
        if (pathOf(name).endsWith("/") || !isWanted(pathOf(name))) return false;
        size += Math.max(packed, originalSize);
        count++;
        return !isTooMuch();
      },
    });
  } catch {
    throw new Error("It is damaged, or has a password. Unpack it yourself, and open its files.");
  }
  if (isTooMuch())
    throw new Error(`It holds more than ${FILE_COUNT} files or ${inMebibytes(OPENED_FILE_BYTES)}.`);
  return new Map(Object.entries(entries).map(([name, contents]) => [pathOf(name), contents]));
}

function commentOf(bytes: Uint8Array): Record<string, unknown> {
  const end = new TextDecoder().decode(bytes.subarray(-LONGEST_COMMENT));
  try {
    return JSON.parse(end.slice(end.lastIndexOf('{"ten":1,')));
  } catch {
    return {};
  }
}

function commonFolder(paths: readonly string[]): string {
  let folder = paths[0]?.replace(/[^/]*$/, "") ?? "";
  while (!paths.every((path) => path.startsWith(folder))) folder = folder.replace(/[^/]*\/$/, "");
  return folder;
}

/** A name from a stranger's link must not lead out of the folder that it is unpacked in. */
function pathsOf(names: readonly string[]): string[] {
  const paths: string[] = [];
  for (const name of names) {
    const parts = name.split(/[/\\]/).map((part) => (["", ".", ".."].includes(part) ? "_" : part));
    let path = parts.join("/");
    while (paths.includes(path)) path = `_${path}`;
    paths.push(path);
  }
  return paths;
}
