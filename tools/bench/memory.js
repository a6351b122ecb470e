// Peak memory for each item that a program keeps alive.

import { readFileSync } from "node:fs";
import { cost, emptyProgram, medians } from "./measure.js";
import { programs, runners } from "./programs.js";
import { printHead, printRow } from "./table.js";

/** @param {import("./main.js").Settings} settings */
export async function memory({ runs, only }) {
  const empty = emptyProgram();
  const chosen = programs(["memory"], only);
  printHead("Peak bytes for each item kept:", ["Program", "Ten", "Lua 5.4", "Ten / Lua 5.4"]);
  for (const { name, path, output } of chosen) {
    const count = Number(/^def count: (\d+)$/m.exec(readFileSync(`${path}.ten`, "utf8"))?.[1]);
    const [ten = NaN, lua = NaN] = await medians(
      runs,
      [runners.ten, runners.lua].map((runner) => async () => {
        const [full, idle] = [await cost(runner(path), output), await cost(runner(empty), "")];
        return (full.bytes - idle.bytes) / count;
      }),
    );
    printRow([name, ten.toFixed(1), lua.toFixed(1), (ten / lua).toFixed(2)]);
  }
  console.log();
}
