/**
 * Usage: node tools/split/main.js FOLDER [--whole]
 *
 * Splits FOLDER/ten_bg.wasm in two, so that the site's first run need not fetch all of the runtime.
 *
 *   lean.wasm  All the data, and the functions that a rehearsal of a first run called, and small
 *              ones. Each other function is an import from the module `later`.
 *   full.wasm  All the code and no data. It imports the lean instance's memory, tables and globals,
 *              which hold all state, and so can take over from it in the middle of a call.
 *
 * `www/src/worker/instance.ts` joins them. What the rehearsal misses costs a fetch, never a result.
 * With `--whole` the lean module leaves nothing out, which is quick to build.
 */

import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { rehearseFirstRun } from "./first-run.js";

/** @typedef {import("binaryen").default.Module} Module */

/** In characters of Wasm text. Such a function costs too little to risk a fetch for. */
const SMALL_FUNCTION = 1000;

const [folder = "", whole] = process.argv.slice(2);
const original = readFileSync(resolve(folder, "ten_bg.wasm"));

openUpBindings();
if (whole) {
  for (const name of ["lean.wasm", "full.wasm"]) writeFileSync(resolve(folder, name), original);
  process.exit();
}

const { default: binaryen } = await import("binaryen");
const called = await findCalledFunctions();
const lean = binaryen.readBinary(original);
const full = binaryen.readBinary(original);

for (const { name, params, results, body } of functionsOf(lean)) {
  if (called.has(name) || binaryen.emitText(body).length < SMALL_FUNCTION) continue;
  lean.removeFunction(name);
  lean.addFunctionImport(name, "later", name, params, results);
  full.addFunctionExport(name, name);
}
shareState(lean, full);
lean.runPasses(["remove-unused-module-elements"]);

writeFileSync(resolve(folder, "lean.wasm"), lean.emitBinary());
writeFileSync(resolve(folder, "full.wasm"), withoutData(full.emitBinary()));

/** wasm-bindgen's script makes its own instance. This lets a caller give it one, and later another. */
function openUpBindings() {
  if (readFileSync(resolve(folder, "ten.js"), "utf8").includes("useExports")) return;
  appendFileSync(
    resolve(folder, "ten.js"),
    `export { __wbg_get_imports as getImports };
export function useExports(exports) { wasm = exports; }
`,
  );
  appendFileSync(
    resolve(folder, "ten.d.ts"),
    `export function getImports(): WebAssembly.Imports;
export function useExports(exports: WebAssembly.Exports): void;
`,
  );
}

/** Rehearses a first run on a copy of the module in which each function reports its calls. */
async function findCalledFunctions() {
  const module = binaryen.readBinary(original);
  const functions = functionsOf(module);
  module.addFunctionImport("report", "rehearsal", "report", binaryen.i32, binaryen.none);
  functions.forEach(({ name, body, results }, number) => {
    const report = module.call("report", [module.i32.const(number)], binaryen.none);
    // The type declarations leave this class out.
    Reflect.get(binaryen, "Function").setBody(
      module.getFunction(name),
      module.block(null, [report, body], results),
    );
  });

  const numbers = new Set();
  const ten = await import(pathToFileURL(resolve(folder, "ten.js")).href);
  const { exports } = new WebAssembly.Instance(
    new WebAssembly.Module(Buffer.from(module.emitBinary())),
    {
      ...ten.getImports(),
      rehearsal: { report: (/** @type {number} */ number) => numbers.add(number) },
    },
  );
  ten.useExports(exports);
  /** @type {() => void} */ (exports.__wbindgen_start)();
  rehearseFirstRun(ten);
  return new Set(functions.filter((_, number) => numbers.has(number)).map(({ name }) => name));
}

/**
 * The functions that a module defines.
 * @param {Module} module
 */
function functionsOf(module) {
  const all = list(module.getNumFunctions(), (at) =>
    binaryen.getFunctionInfo(module.getFunctionByIndex(at)),
  );
  return all.filter(({ body }) => body !== 0);
}

/**
 * @param {Module} owner
 * @param {Module} borrower
 */
function shareState(owner, borrower) {
  borrower.addMemoryImport("0", "lean", "memory");
  for (const { name } of list(owner.getNumTables(), (at) =>
    binaryen.getTableInfo(owner.getTableByIndex(at)),
  )) {
    owner.addTableExport(name, `table ${name}`);
    borrower.addTableImport(name, "lean", `table ${name}`);
  }
  for (const { name, type, mutable } of list(owner.getNumGlobals(), (at) =>
    binaryen.getGlobalInfo(owner.getGlobalByIndex(at)),
  )) {
    owner.addGlobalExport(name, `global ${name}`);
    borrower.removeGlobal(name);
    borrower.addGlobalImport(name, "lean", `global ${name}`, type, mutable);
  }
}

/**
 * Drops the data sections, which would reset the memory. Binaryen's JavaScript API has no way to.
 * @param {Uint8Array} binary
 */
function withoutData(binary) {
  const [HEADER, DATA, DATA_COUNT] = [8, 11, 12];
  const kept = [binary.subarray(0, HEADER)];
  for (let start = HEADER; start < binary.length; ) {
    // A section is its kind, its size in groups of seven bits, and its contents.
    let end = start + 1;
    let size = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      byte = binary[end++] ?? 0;
      size |= (byte & 0x7f) << shift;
    }
    end += size;
    if (binary[start] !== DATA && binary[start] !== DATA_COUNT)
      kept.push(binary.subarray(start, end));
    start = end;
  }
  return Buffer.concat(kept);
}

/**
 * @template Item
 * @param {number} length
 * @param {(at: number) => Item} item
 */
function list(length, item) {
  return Array.from({ length }, (_, at) => item(at));
}
