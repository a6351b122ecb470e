// Writes conformance cases for the library, whose expected output is Node's own answers.
//
// Usage: node tests/judge/main.js FOLDER [SEED]

import { mkdirSync, writeFileSync } from "node:fs";
import { arrays, iterators } from "./array.js";
import { json } from "./json.js";
import { math } from "./math.js";
import { FAILS, plain, seed } from "./support.js";
import { formats, texts } from "./text.js";

// It is one line, so that a check and its answer have the same line number.
const PROLOGUE = [
  ...["math", "text", "array", "iter", "json", "record"].map(
    (it) => `def ${it}: require"std:${it}"`,
  ),
  "def near: [ x, y ] x = y |? math.abs( x - y ) <= math.abs( y ) / 1000000000000000.0",
  `def check: [ f ] do def job: fiber( f ), def ( all... ): cont( job, {} ), def answer: if state( job ) = 'failed': "${FAILS}" else all@0 !? "udf" for show( text.replace( str( answer ), N, "¶" ), N )`,
  "show( N )",
].join(", ");

const [folder, first = "1"] = process.argv.slice(2);
mkdirSync(`${folder}/judged`, { recursive: true });
for (const [name, checks] of Object.entries({ math, texts, formats, arrays, iterators, json })) {
  seed(Number(first));
  const [program, output] = [[PROLOGUE], [""]];
  for (const [expression, answer] of checks()) {
    program.push(`check[] ${expression}`);
    output.push(plain(answer).replaceAll("\n", "¶"));
  }
  writeFileSync(`${folder}/judged/${name}.ten`, `${program.join("\n")}\n`);
  writeFileSync(`${folder}/judged/${name}.out`, `${output.join("\n")}\n`);
}
