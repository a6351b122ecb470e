// The speed of `std:logic` beside that of SWI-Prolog, on the same Prolog texts.

import { cpuAfterStartUp, medians } from "./measure.js";
import { programs, runners } from "./programs.js";
import { printComparison } from "./table.js";

/** @import { Settings } from "./main.js" */

/** @param {string} path */
const swi = (path) => [
  "swipl",
  "--no-packs",
  "-f",
  "none",
  "tests/judge/run.pl",
  "--",
  `${path}.pl`,
];

/** @param {Settings} settings */
export function logic({ runs, only }) {
  return printComparison({
    title: "Native CPU time, start-up left out, in milliseconds:",
    contenders: ["Ten", "SWI-Prolog"],
    programs: programs(["logic"], only),
    measure: ({ path, output }) =>
      medians(
        runs,
        [runners.ten, swi].map((runner) => () => cpuAfterStartUp(runner, path, output)),
      ),
  });
}
