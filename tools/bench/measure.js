// Runs commands and finds out what they cost.

import { execFile, execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";

/**
 * @typedef {object} Cost
 * @property {number} cpu Seconds, user and system, on all threads.
 * @property {number} elapsed Seconds.
 * @property {number} bytes The peak resident size.
 */

const scratch = "target/bench";

/** @param {string[]} args */
export function dev(...args) {
  execFileSync("./dev", args, { stdio: ["inherit", process.stderr, "inherit"] });
}

/**
 * Installs a tool if it is missing, and gives its path.
 * @param {string} tool
 * @param {string} variable The one in which `./dev` has the path.
 */
export function programPath(tool, variable) {
  return execFileSync("./dev", ["need", tool, variable], { encoding: "utf8" }).trim();
}

/**
 * Fails unless the command succeeds and prints `output`, where that is given.
 * @param {string[]} command
 * @param {string} [output]
 */
export async function execute(command, output) {
  const env = { ...process.env, LC_ALL: "C" };
  const result = await promisify(execFile)("env", command, { env });
  if (output !== undefined && result.stdout !== output) {
    throw new Error(`${command.at(-1)} printed\n${result.stdout}in place of\n${output}`);
  }
  return result;
}

/**
 * @param {string[]} command
 * @param {string} output
 * @returns {Promise<Cost>}
 */
export async function cost(command, output) {
  // GNU time knows the memory, and the shell's own `time` has the finer clock.
  const script = `TIMEFORMAT='%3U %3S %3R'; time command time --format=%M "$@"`;
  const { stderr } = await execute(["bash", "-c", script, "bench", ...command], output);
  const figures = stderr.trim().split(/\s+/).slice(-4).map(Number);
  const [kibibytes = NaN, user = NaN, system = NaN, elapsed = NaN] = figures;
  return { cpu: user + system, elapsed, bytes: kibibytes * 1024 };
}

/**
 * @param {string[]} command
 * @param {string} output
 */
export async function instructionCount(command, output) {
  const callgrind = ["valgrind", "--tool=callgrind", "--callgrind-out-file=/dev/null"];
  const { stderr } = await execute([...callgrind, ...command], output);
  return Number(/Collected : (\d+)/.exec(stderr)?.[1]);
}

/**
 * The median result of each contender. They take turns, so that a slow spell of the machine falls on all alike.
 * @param {number} runs
 * @param {(() => Promise<number>)[]} contenders
 */
export async function medians(runs, contenders) {
  return (await interleaved(runs, contenders)).map(median);
}

/**
 * All the results of each contender.
 * @template T
 * @param {number} runs
 * @param {(() => Promise<T>)[]} contenders
 */
export async function interleaved(runs, contenders) {
  const entries = contenders.map((measure) => ({ measure, results: /** @type {T[]} */ ([]) }));
  for (let run = 0; run < runs; run++) {
    for (const { measure, results } of entries) results.push(await measure());
  }
  return entries.map(({ results }) => results);
}

/** @param {number[]} values */
export function median(values) {
  const middle = (values.length - 1) / 2;
  const central = values.toSorted((a, b) => a - b).slice(Math.floor(middle), Math.ceil(middle) + 1);
  return central.reduce((a, b) => a + b) / central.length;
}

/**
 * Writes a generated program, and returns its path without the extension.
 * @param {string} name
 * @param {string} source
 */
export function writeProgram(name, source, extension = "ten") {
  mkdirSync(scratch, { recursive: true });
  writeFileSync(`${scratch}/${name}.${extension}`, source);
  return `${scratch}/${name}`;
}

/** A program that does nothing in any language, to show what starting costs. */
export function emptyProgram() {
  for (const extension of ["lua", "js"]) writeProgram("empty", "", extension);
  writeProgram("empty", "main.", "pl");
  return writeProgram("empty", "");
}

/**
 * A program's CPU time in milliseconds, less that of an empty one.
 * @param {import("./programs.js").Runner} runner
 * @param {string} path
 * @param {string} output
 */
export async function cpuAfterStartUp(runner, path, output) {
  const [full, idle] = [await cost(runner(path), output), await cost(runner(emptyProgram()), "")];
  return (full.cpu - idle.cpu) * 1000;
}
