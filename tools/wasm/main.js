// `./dev wasm FILE [ARG]...`: the `ten FILE` command, on the Wasm build.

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

const [name = "", ...args] = process.argv.slice(2);
const source = readScript(name);
const ten = await Ten.create({ write, input: readInput, files: disk, args });
const result = await ten.run(source, { name });
if (result.status === "failed") write(Buffer.from(result.error.report), "stderr");
// Ending naturally would wait for V8 to finish optimising code that will never run again.
process.exit(result.status === "finished" ? (result.exitCode ?? 0) : 1);
