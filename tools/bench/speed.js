// The speed of Ten beside that of its peers.

import { existsSync } from "node:fs";
import { cost, cpuAfterStartUp, instructionCount, medians } from "./measure.js";
import { programs, runners } from "./programs.js";
import { printComparison } from "./table.js";

/** @import { Settings } from "./main.js" */

export const speedFolders = ["speed", "mixed"];

/** @param {Settings} settings */
export function native(settings) {
  const contenders = { Ten: runners.ten, "Lua 5.4": runners.lua, "LuaJIT -joff": runners.luajit };
  return compareTimes("Native CPU time, in milliseconds:", contenders, settings);
}

/** @param {Settings} settings */
export function wasm(settings) {
  const contenders = { Ten: runners.wasm, wasmoon: runners.wasmoon };
  return compareTimes("CPU time of Wasm under Node, in milliseconds:", contenders, settings);
}

export const tierFolders = [...speedFolders, "everyday"];

/** @param {Settings} settings */
export function jit({ runs, only }) {
  const contenders = [runners.wasm, runners.interpreter, runners.compilingLuajit, runners.node];
  return printComparison({
    title: "CPU time of a new process, less that of an empty script, in milliseconds:",
    contenders: ["Compiled", "Interpreted", "LuaJIT", "JavaScript"],
    programs: programs(tierFolders, only),
    measure: ({ path, output }) =>
      medians(
        runs,
        contenders.map((runner) => async () => {
          // Not every program has its twins.
          if (!existsSync(runner(path).at(-1) ?? "")) return NaN;
          return cpuAfterStartUp(runner, path, output);
        }),
      ),
  });
}

const cliffFolders = ["cliffs", "snapshots"];

/** @param {Settings} settings */
export function cliffs(settings) {
  const contenders = { Ten: runners.ten, "Lua 5.4": runners.lua };
  return compareTimes("Native CPU time, in milliseconds:", contenders, settings, cliffFolders);
}

/** @param {Settings} settings */
export function instructions({ only }) {
  return printComparison({
    title: "Native instructions, in millions:",
    contenders: ["Ten", "Lua 5.4"],
    programs: programs([...speedFolders, ...cliffFolders], only),
    measure: ({ path, output }) =>
      medians(
        1,
        [runners.ten, runners.lua].map(
          (runner) => async () => (await instructionCount(runner(path), output)) / 1e6,
        ),
      ),
  });
}

/**
 * @param {string} title
 * @param {Record<string, import("./programs.js").Runner>} contenders
 * @param {Settings} settings
 * @param {string[]} [folders]
 */
function compareTimes(title, contenders, { runs, only }, folders = speedFolders) {
  return printComparison({
    title,
    contenders: Object.keys(contenders),
    programs: programs(folders, only),
    measure: ({ path, output }) =>
      medians(
        runs,
        Object.values(contenders).map(
          (runner) => async () => (await cost(runner(path), output)).cpu * 1000,
        ),
      ),
  });
}
