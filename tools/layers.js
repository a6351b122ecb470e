// Checks that each folder of the Rust library uses only the folders that come before it.

import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";

/** The order within `core/src`. The command, in `bin`, sees only the public API. */
const LIBRARY = [
  "sort",
  "cell",
  "logic",
  "syntax",
  "bytecode",
  "compile",
  "heap",
  "picture",
  "vm",
  "prelude",
  "modules",
].concat(["world", "assist", "report", "inspect"]);
/** The order within `core/src/heap`. */
const ROOMS = ["memory", "objects", "records", "declared", "collect"];
/** What the rooms after the first may take from the top of `heap`, which re-exports them all. */
const SHARED = ["Heap", "Event", "FIRST_THRESHOLD"];

const root = process.argv[2] ?? "core/src";

/**
 * Every path in `text` that starts with `crate` or `super`, with braces expanded.
 * @param {string} text
 * @returns {string[][]}
 */
function pathsIn(text) {
  const tokens = text.replace(/\/\/.*/g, "").match(/\w+|::|\S/g) ?? [];
  /** @type {string[][]} */
  const paths = [];
  let next = 0;
  /** @param {string[]} prefix */
  const readPath = (prefix) => {
    const token = tokens[next++] ?? "";
    if (token === "{") {
      while (next < tokens.length && tokens[next] !== "}") {
        if (tokens[next] === ",") next++;
        else readPath(prefix);
      }
      next++;
    } else if (tokens[next] === "::") {
      next++;
      readPath([...prefix, token]);
    } else {
      paths.push([...prefix, token]);
      if (tokens[next] === "as") next += 2;
    }
  };
  while (next < tokens.length) {
    const isStart = ["crate", "super"].includes(tokens[next] ?? "") && tokens[next + 1] === "::";
    if (isStart && tokens[next - 1] !== "in") readPath([]);
    else next++;
  }
  return paths;
}

/** The folder that each name at the top of the crate comes from. */
const reexports = new Map(
  pathsIn(readFileSync(join(root, "lib.rs"), "utf8").replaceAll("pub use ", "crate::")).map(
    (path) => [path.at(-1), path[1]],
  ),
);

/**
 * May code in `module` name `path`? Both count from the top of the crate.
 * @param {string[]} module
 * @param {string[]} path
 * @returns {boolean}
 */
function mayUse([folder = "", room = ""], [first = "", second = ""]) {
  const target = reexports.get(first) ?? first;
  if (LIBRARY.indexOf(target) > LIBRARY.indexOf(folder)) return false;
  if (folder !== "heap" || target !== "heap" || !ROOMS.includes(room)) return true;
  if (SHARED.includes(second)) return room !== ROOMS[0];
  return ROOMS.includes(second) && ROOMS.indexOf(second) <= ROOMS.indexOf(room);
}

/** @type {string[]} */
const problems = [];
for (const file of readdirSync(root, { recursive: true, encoding: "utf8" }).sort()) {
  const module = file.replace(/(.mod)?\.rs$/, "").split(sep);
  const [folder = ""] = module;
  if (!file.endsWith(".rs") || ["bin", "lib"].includes(folder) || module.includes("tests"))
    continue;
  if (!LIBRARY.includes(folder)) {
    problems.push(`${file}: give \`${folder}\` its place in the order in tools/layers.js`);
    continue;
  }
  for (const path of pathsIn(readFileSync(join(root, file), "utf8"))) {
    const climbs = path.filter((name) => name === "super").length;
    const start = climbs > 0 ? module.slice(0, -climbs) : [];
    if (!mayUse(module, [...start, ...path.slice(Math.max(climbs, 1))])) {
      problems.push(`${file}: ${path.join("::")} belongs to a later layer`);
    }
  }
}
for (const problem of new Set(problems)) console.error(join(root, problem));
process.exitCode = problems.length > 0 ? 1 : 0;
