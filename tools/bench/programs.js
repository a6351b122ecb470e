// The benchmark programs, and the commands that run them.

import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";

/**
 * @typedef {object} Program
 * @property {string} name
 * @property {string} folder
 * @property {string} path Without the extension, which is `.ten`, `.lua` or `.js`.
 * @property {string} output What every version must print.
 *
 * @typedef {(path: string) => string[]} Runner
 */

/** @satisfies {Record<string, Runner>} */
export const runners = {
  ten: (path) => ["target/release/ten", `${path}.ten`],
  lua: (path) => ["lua5.4", `${path}.lua`],
  luajit: (path) => ["luajit", "-joff", `${path}.lua`],
  wasm: (path) => ["./dev", "wasm", `${path}.ten`],
  interpreter: (path) => ["./dev", "wasm", "--jit=never", `${path}.ten`],
  compilingLuajit: (path) => ["luajit", `${path}.lua`],
  node: (path) => [process.execPath, `${path}.js`],
  // wasmoon's loop never returns, so V8 would leave it unoptimised without these flags.
  wasmoon: (path) => [
    process.execPath,
    "--no-liftoff",
    "--no-wasm-lazy-compilation",
    "tools/bench/wasmoon.js",
    `${path}.lua`,
  ],
};

/**
 * The chosen programs of some folders of tests/bench.
 * @param {string[]} folders
 * @param {string[]} only
 * @returns {Program[]}
 */
export function programs(folders, only) {
  const chosen = folders
    .flatMap((folder) =>
      readdirSync(`tests/bench/${folder}`)
        .filter((file) => file.endsWith(".ten"))
        .sort()
        .map((file) => {
          const name = basename(file, ".ten");
          const path = `tests/bench/${folder}/${name}`;
          return { name, folder, path, output: readFileSync(`${path}.out`, "utf8") };
        }),
    )
    .filter(
      ({ name, folder }) => only.length === 0 || only.includes(name) || only.includes(folder),
    );
  if (chosen.length === 0) throw new Error(`--only names nothing in ${folders.join(" or ")}`);
  return chosen;
}
