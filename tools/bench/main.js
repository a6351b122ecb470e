// `./dev bench`: measures Ten beside its peers, and prints Markdown tables. docs/performance.md has the method.

import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { library } from "./library.js";
import { logic } from "./logic.js";
import { dev, execute } from "./measure.js";
import { memory } from "./memory.js";
import { page } from "./page.js";
import { scaling } from "./scaling.js";
import { seeking } from "./seeking.js";
import { cliffs, instructions, jit, native, wasm } from "./speed.js";
import { tiers } from "./tiers.js";

/**
 * @typedef {object} Settings
 * @property {number} runs How many times each contender runs each program.
 * @property {string[]} only Names of programs, or of their folders. None means all.
 *
 * @typedef {object} Part
 * @property {string[]} tools What `./dev need` must provide.
 * @property {"command" | "package" | "site"} [build] What must be built.
 * @property {(settings: Settings) => Promise<void>} run
 */

const usage = `Usage: ./dev bench [OPTION]... [PART]...

Parts (all but the last, if none is named):
  native        CPU time beside lua5.4 and luajit -joff
  cliffs        CPU time beside lua5.4, for the less usual ways to use a record
  wasm          CPU time under Node beside wasmoon
  jit           CPU time under Node with the compiled tier and without, beside luajit and JavaScript
  tiers         Time with the compiled tier and without in Node, Chromium and Firefox, and its share
  page          Time in the page in Chromium beside the time under Node
  seeking       Time for the timeline's moves in the page, in runs of 100 million steps
  memory        Peak bytes per list node, object and array element beside lua5.4
  scaling       Time and memory for ten times the work
  library       Sorting beside lua5.4, JSON beside python3, and a loop of text.at
  logic         CPU time of std:logic beside SWI-Prolog
  index         The index beside hashbrown and a sorted array
  instructions  Instructions beside lua5.4, counted by callgrind: slow, but steady on a busy machine

Options:
  --only NAME   Only this program (sieve) or folder (mixed). May be repeated.
  --runs N      Take the median of N runs. The default is 5.
  --no-build    Measure what is already built.`;

/** @type {Record<string, Part>} */
const parts = {
  native: { tools: ["time", "lua", "luajit"], build: "command", run: native },
  cliffs: { tools: ["time", "lua"], build: "command", run: cliffs },
  wasm: { tools: ["time"], build: "package", run: wasm },
  jit: { tools: ["time", "luajit"], build: "package", run: jit },
  tiers: { tools: ["chromium", "firefox"], build: "package", run: tiers },
  page: { tools: ["time", "chromium"], build: "site", run: page },
  seeking: { tools: ["chromium"], build: "site", run: seeking },
  memory: { tools: ["time", "lua"], build: "command", run: memory },
  scaling: { tools: ["time"], build: "command", run: scaling },
  library: { tools: ["lua", "python"], build: "command", run: library },
  logic: { tools: ["time", "swipl"], build: "command", run: logic },
  index: { tools: ["rust"], run: index },
  instructions: { tools: ["valgrind", "lua"], build: "command", run: instructions },
};

async function index() {
  console.log((await execute(["cargo", "bench", "--quiet", "--bench", "index"])).stdout);
}

async function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      only: { type: "string", multiple: true, default: [] },
      runs: { type: "string", default: "5" },
      "no-build": { type: "boolean" },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help) return console.log(usage);
  if (!/^[1-9]\d*$/.test(values.runs)) throw new Error("--runs takes a whole number from 1");

  const names = positionals.length > 0 ? positionals : Object.keys(parts).slice(0, -1);
  const chosen = names.map((name) => {
    const part = Object.hasOwn(parts, name) && parts[name];
    if (!part) throw new Error(`there is no part '${name}'. See ./dev bench --help.`);
    return part;
  });

  // All the building comes first, so that none of it competes with a measurement.
  for (const tool of new Set(chosen.flatMap((part) => part.tools))) dev("need", tool);
  for (const product of new Set(chosen.map((part) => part.build))) {
    if (product && !values["no-build"]) dev("build", product);
  }

  console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.versions.node}.\n`);
  for (const part of chosen) await part.run({ runs: Number(values.runs), only: values.only });
}

main().catch((error) => {
  console.error(`bench: ${error.message}`);
  process.exitCode = 1;
});
