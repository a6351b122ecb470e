/** The forms that callers may give files and text in, turned into the one that the machine takes. */

import type { Files } from "../pkg/ten.js";
import type { Contents, FileSystem } from "./types.ts";

export function toBytes(contents: Contents | undefined, what: string): Uint8Array {
  if (typeof contents === "string") return new TextEncoder().encode(contents);
  if (contents instanceof Uint8Array) return contents;
  throw new TypeError(`${what} must be a string or a Uint8Array`);
}

/** Files that have one path each, and no libraries. */
export function filesByPath(contentsOf: (path: string) => Contents | undefined): Files {
  return toFiles({
    find: (path) => (contentsOf(path) === undefined ? undefined : path),
    read: (path) => contentsOf(path) ?? "",
  });
}

export function toFiles(given: FileSystem | Readonly<Record<string, Contents>>): Files {
  if (!isFileSystem(given))
    return filesByPath((path) => (Object.hasOwn(given, path) ? given[path] : undefined));
  return {
    find(path) {
      const found = given.find(path);
      return typeof found === "string" ? found : undefined;
    },
    read: (path) => toBytes(given.read(path), `The file ${path}`),
    subdirectories: (path) => Array.from(given.subdirectories?.(path) ?? [], String),
    libraries: Array.from(given.libraries ?? [], String),
  };
}

function isFileSystem(given: object): given is FileSystem {
  return "find" in given && typeof given.find === "function";
}
