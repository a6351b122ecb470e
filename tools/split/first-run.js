/** What the site's workers ask of the runtime up to the end of a first run. */

import { readFileSync } from "node:fs";

const FUEL = 20_000;

/** The opening example, and the kind of program that a newcomer types over it. */
const PROGRAMS = ["../../www/src/features/examples/shared-index.ten", "newcomer.ten"].map((path) =>
  readFileSync(new URL(path, import.meta.url), "utf8"),
);

/** @param {typeof import("../../web/pkg/ten.js")} ten */
export function rehearseFirstRun(ten) {
  const files = {
    find: () => undefined,
    read: () => new Uint8Array(),
    subdirectories: () => [],
    libraries: [],
  };
  for (const source of PROGRAMS) {
    ten.diagnostics(source);
    ten.completions(source, source.length - 1);
    const machine = new ten.Machine(files, 1 << 29, 0n, true);
    machine.watch();
    machine.graph(100, 10, false, false, new Float64Array());
    machine.startRecording(
      "main.ten",
      new TextEncoder().encode(source.trimEnd()),
      new Uint8Array(),
    );
    while (machine.run(FUEL) === ten.Progress.OutOfFuel) machine.takeOutput();
    machine.stop();
    machine.takeOutput();
    machine.graph(100, 10, false, false, new Float64Array());
    machine.indexes(0, 100);
    while (machine.canReplay && machine.advanceSurvey(FUEL, false)) machine.overview();
    machine.overview();
    machine.leaveReplay();
    machine.free();
  }
}
