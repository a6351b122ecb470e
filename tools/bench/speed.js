// The speed of Ten beside that of its peers.

import { cost, emptyProgram, instructionCount, medians } from "./measure.js";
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

/** @param {Settings} settings */
export function jit({ runs, only }) {
  const empty = emptyProgram();
  const contenders = [runners.wasm, runners.interpreter, runners.compilingLuajit];
  return printComparison({
    title: "CPU time under Node, compiling included and start-up left out, in milliseconds:",
    contenders: ["Compiled", "Interpreted", "Native LuaJIT"],
    programs: programs(speedFolders, only),
    async measure({ path, output }) {
      const [startUp = 0, compiled = 0, interpreted = 0, luajit = 0] = await medians(runs, [
        async () => (await cost(runners.wasm(empty), "")).cpu * 1000,
        ...contenders.map((runner) => async () => (await cost(runner(path), output)).cpu * 1000),
      ]);
      return [compiled - startUp, interpreted - startUp, luajit];
    },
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
