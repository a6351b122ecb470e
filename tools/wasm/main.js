// `./dev wasm [--jit=WHEN] FILE [ARG]...`: the `ten FILE` command, on the Wasm build.

import { Ten } from "ten-lang";
import { disk, giveUp, readInput, write } from "./system.js";

/** @param {string} path */
function readScript(path) {
  try {
    return disk.read(path);
  } catch (error) {
    giveUp(`${/** @type {Error} */ (error).message}\n --> ${path}`);
  }
}

const words = process.argv.slice(2);
const jit = words[0]?.startsWith("--jit=") ? words.shift()?.slice("--jit=".length) : "hot";
const [name, ...args] = words;
if (name === undefined || (jit !== "never" && jit !== "hot" && jit !== "always"))
  giveUp("The usage is: ./dev wasm [--jit=never|hot|always] FILE [ARG]...");
const source = readScript(name);
const ten = await Ten.create({ write, input: readInput, files: disk, args, jit });
const result = await ten.run(source, { name });
if (result.status === "failed") write(Buffer.from(result.error.report), "stderr");
// Ending naturally would wait for V8 to finish optimising code that will never run again.
process.exit(result.status === "finished" ? (result.exitCode ?? 0) : 1);
