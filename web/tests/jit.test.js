// The compiled tier changes nothing but the time: each program is compared with the interpreter's run.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { toFiles } from "../dist/files.js";
import { initSync, Jit, Machine, Progress } from "../pkg/ten.js";

const wasm = initSync({ module: readFileSync(new URL("../pkg/ten_bg.wasm", import.meta.url)) });

/** All that can be seen of a run, and the share of it that was compiled. */
function run(source, jit, { fuel = 20_000, isStressed = false } = {}) {
  const machine = new Machine(toFiles({}), 2 ** 29, 0n, false);
  machine.useJit(jit);
  if (isStressed) machine.stress();
  machine.endInput();
  machine.startScript("main.ten", Buffer.from(source), false);
  let [progress, slices] = [Progress.OutOfFuel, 0];
  for (; progress === Progress.OutOfFuel; slices++) progress = machine.run(fuel);
  const output = machine.takeOutput().map(([, bytes]) => Buffer.from(bytes).toString("latin1"));
  const report = progress === Progress.Failed && Buffer.from(machine.report()[1]).toString();
  const [heap, share] = [machine.heapBytes, machine.compiledShare()];
  machine.free();
  return { seen: { output: output.join(""), report, slices, heap }, share };
}

function compare(name, source, jit, manner) {
  const compiled = run(source, jit, manner);
  assert.deepEqual(compiled.seen, run(source, Jit.Never, manner).seen, name);
  return compiled;
}

const cases = new URL("../../tests/conformance/", import.meta.url);
const large = readFileSync(new URL("large.txt", cases), "utf8");
const small = readdirSync(cases, { recursive: true })
  .filter((name) => /^[^/]+\/[^/]+\.ten$/.test(name) && !large.includes(name.slice(0, -4)))
  .map((name) => [name, readFileSync(new URL(name, cases))])
  .filter(([, source]) => !/clock\(|seed\(\)/.test(source));

test("the conformance cases, in slices of any size and collecting at every allocation", () => {
  assert(small.length > 300);
  for (const [number, [name, source]] of small.entries()) {
    // A long run would take too many tiny slices.
    if (compare(name, source, Jit.Always).seen.slices > 1) continue;
    compare(name, source, Jit.Always, {
      fuel: [0, 1, 2, 7][number % 4],
      isStressed: number % 3 === 0,
    });
  }
});

/** Each does something new after `ROUNDS` turns of a hot loop. */
const LATE = {
  "a variable changes type": `def x: 1
    each( irange( 0, ROUNDS + 50 ), [ i ] set x: if i = ROUNDS: dec( x ) else x + x / x ), show( x )`,
  "a variable stops being a number": `def x: 1
    each( irange( 0, ROUNDS + 50 ), [ i ] set x: if i = ROUNDS: 'a' else x + 1 )`,
  "a slot is recycled": `def ( r, sum ): ( {}, 0 ), def r.a: 1
    each( irange( 0, ROUNDS + 50 ), [ i ] do
      i = ROUNDS &? do def r.a: udf, def r.b: 5 for def r.a: 2
    for set sum: sum + r.a ), show( sum, r )`,
  "a record separates": `def make: [] { .x: 1, .y: 2 }, def ( p, sum ): ( make(), 0 )
    each( irange( 0, ROUNDS + 50 ), [ i ] do
      set sum: sum + p.y
      i = ROUNDS &? do sep( p ) for def p.x: udf
    for set p.y: p.y + ( p.x !? 7 ) ), show( sum, p )`,
  "a pinned field goes": `def p: { .x: 0 }
    each( irange( 0, ROUNDS + 50 ), [ i ] do i = ROUNDS &? def p.x: udf for set p.x: i )`,
  "other indexes come": `def all: { { .x: 1 }, { .x: 2, .y: 0 }, { .y: 0, .x: 3 }, ( require"std:record" ).lock{ .x: 4 } }
    show( fold( irange( 0, ROUNDS * 4 ), 0, [ sum, i ] sum + all@( i % ( 1 + i / ROUNDS ) ).x ) )`,
  "an inlined callee changes, and the old one dies": `def f: expr( {}, "[ n ] n + 1" )()
    show( fold( irange( 0, ROUNDS * 3 ), 0, [ sum, i ] do
      i % ROUNDS = 0 &? do set f: expr( {}, cat( "[ n ] n + ", i ) )() for collect()
    for f( sum ) ) )`,
  "an inlined call fails": `def g: [ n ] 100 / n, def f: [ n ] g( n - ROUNDS ) + 1
    each( irange( 0, ROUNDS + 50 ), [ i ] f( i ) + 1 )`,
  "a constructor's index grows": `def make: [ n ] { .n: n }, def last: nil
    each( irange( 0, ROUNDS + 50 ), [ i ] do set last: make( i ) for i = ROUNDS &? def last.more: 1 )
    show( ( require"std:inspect" ).capacity( last ) )`,
  "a library function is given what it refuses": `def { sqrt: .sqrt, floor: .floor }: require"std:math"
    each( irange( 0, ROUNDS + 50 ), [ i ] floor( sqrt( dec( ROUNDS - i ) ) ) + int( 0.5 ) )`,
  "a fiber yields from deep in compiled calls": `def down: [ n, i ]
      if n = 0: ( if i % ROUNDS = 0: yield( i ) else i ) else 1 + this( n - 1, i )
    def f: fiber[] fold( irange( 1, ROUNDS * 2 + 1 ), 0, [ sum, i ] sum + down( if i % ROUNDS = 0: 3000 else 3, i ) )
    show( cont( f, {} ), " ", cont( f, { 1 } ), " ", cont( f, { 2 } ) )`,
  "tail calls go on for long, and then fail": `def odd: nil
    def even: [ n ] if n = 0: panic"end" else odd( n - 1 ), set odd: [ n ] even( n - 1 )
    even( ROUNDS * 2 )`,
};

for (const [name, template] of Object.entries(LATE))
  test(`late: ${name}`, () => {
    const { share, seen } = compare(name, template.replaceAll("ROUNDS", 1_000_000), Jit.Hot);
    assert(share > 0.5, `only ${share} ran compiled: ${seen.report}`);
    compare(name, template.replaceAll("ROUNDS", 40), Jit.Always, { fuel: 11, isStressed: true });
  });

test("recursion reaches the interpreter's limits", () => {
  const down = "def down: [ n ] if n = 0: 0 else 1 + this( n - 1 )\n";
  assert.equal(compare("deep", `${down}show( down( 2000000 ) )`, Jit.Hot).seen.output, "2000000");
  assert.match(compare("endless", `${down}down( -1 )`, Jit.Hot).seen.report, /Stack overflow/);
});

test("a thousand runs leave no modules behind", () => {
  const tables = Object.values(wasm).filter((it) => it instanceof WebAssembly.Table);
  const table = tables.find((it) => typeof it.get(1) === "function");
  const inUse = () =>
    Array.from({ length: table.length }, (_, at) => table.get(at)).filter(Boolean).length;
  const source = "def f: [ n ] n < 2 |? this( n - 1 ), each( irange( 0, 9 ), f )";
  assert(run(source, Jit.Always).share > 0);
  const before = [inUse(), table.length];
  for (let round = 0; round < 1000; round++) run(source, Jit.Always);
  assert.deepEqual([inUse(), table.length], before);
});
