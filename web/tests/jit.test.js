// The compiled tier changes nothing but the time: each program is compared with the interpreter's run.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { toFiles } from "../dist/files.js";
import { initSync, Jit, Machine, Progress } from "../pkg/ten.js";
import { hotProgram } from "./hot-programs.js";

const wasm = initSync({ module: readFileSync(new URL("../pkg/ten_bg.wasm", import.meta.url)) });

/** All that can be seen of a run, and the share of it that was compiled. */
function run(source, jit, { fuel = 20_000, isStressed = false, isForRepl = false } = {}) {
  const machine = new Machine(toFiles({}), 2 ** 29, 0n, isForRepl);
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
  "an array grows, slides and is replaced under a loop that reads it": `def array: require"std:array"
    def total: [ a, i ] fold( irange( -1, 9 ), 0, [ sum, k ] sum + ( a@( k + i % 3 ) !? 100 ) )
    def ( a, sum ): ( { 1, 2, 3 }, 0 )
    each( irange( 0, ROUNDS + 200 ), [ i ] do
      i > ROUNDS &? do array.push( a, i ), i % 50 = 0 &? set a: sep{ @( -1 ): i } for def a@( i % 7 ): udf
    for set sum: sum + total( a, i ) ), show( sum, a )`,
  "arrays are filled in order, with holes, backwards and by steps": `def { count: .count }: require"std:record"
    def fill: [ a, key ] do each( irange( 0, ROUNDS / 4 + 70 ), [ i ] def a@( key( i ) ): i ) for a
    each( seq( [ i ] i, [ i ] i + i / 9, [ i ] -i, [ i ] i * 3, [ i ] i % 90, [ i ] 2147483600 + i ), [ key ] do
      def a: fill( fill( { .name: 1 }, key ), [ i ] i / 2 )
    for show( count( a ), " ", fold( keys( a ), 0, [ sum, key ] sum * 3 + a@key ), N ) )`,
  "a function gets a second closure": `def adder: [ n ] [ x ] when again( k, x ): if k = 0: x + n else sig again: ( 0, x ) in sig again: ( 1, x )
    def add: adder( 1 )
    show( fold( irange( 0, ROUNDS * 2 ), 0, [ sum, i ] do
      i > ROUNDS &? i % 1000 = 1 &? set add: adder( i )
    for add( sum ) ) )`,
  "a tuple changes its size, and is spread over parameters": `def rest: [ first, others... ] first + ( others@1 !? 0 )
    def some: [ i ] if i < ROUNDS: ( i, 1 ), i < ROUNDS + 9: i, i < ROUNDS + 19: ( i, 2, 3 ) else ( i, udf )
    def sum: 0
    show( errval( do def f: fiber[] each( irange( 0, ROUNDS + 50 ), [ i ] set sum: sum + rest( some( i ) ) ), cont( f, {} ) for f ), sum )
    each( irange( 0, ROUNDS + 50 ), [ i ] def ( a, b ): some( i ) )`,
  "an object's class changes, and then has no such method": `def class: require"std:class"
    def A: class.define{ .name: 'A', .public: { 'x' }, .methods: { .add: [ self, n ] set self.x: self.x + n } }
    def B: class.define{ .name: 'B', .parent: A, .public: { 'y' }, .methods: { .add: [ self, n... ] set self.y: self.x } }
    def C: class.define{ .name: 'C', .public: { 'x' } }
    def object: A.new( 1 )
    each( irange( 0, ROUNDS + 50 ), [ i ] do
      i = ROUNDS &? do show( object ) for set object: B.new( 2, 3 )
      i = ROUNDS + 20 &? do show( object ) for set object: C.new( 2 )
    for class.send( object, 'add', object.x % 7 ) )`,
  "a declared field is packed, and then immutable": `def types: require"std:types"
    def make: [ field ] types.constructor( types.make{ .name: 'T', .fields: { field } } )( 1 )
    def all: { make{ 'x', .mutable: true }, make{ 'x', .mutable: true, .kind: 'i32' }, make'x' }
    each( irange( 0, ROUNDS * 3 ), [ i ] do def it: all@( i / ROUNDS ) for set it.x: it.x + 1 )`,
  "min and max meet the other kind of number": `def { min: .min, max: .max }: require"std:math"
    def ( low, high ): ( 0, 0.0 )
    each( irange( 0, ROUNDS + 50 ), [ i ] do
      set high: max( high, -dec( i % 5 - 3 ) ), i = ROUNDS &? show( low, high )
    for set low: min( if i > ROUNDS: 0.5 else 7 - i % 11, low ) )`,
  "tail calls go on for long, and then fail": `def odd: nil
    def even: [ n ] if n = 0: panic"end" else odd( n - 1 ), set odd: [ n ] even( n - 1 )
    even( ROUNDS * 2 )`,
};

for (const [name, template] of Object.entries(LATE))
  test(`late: ${name}`, () => {
    const { share, seen } = compare(name, template.replaceAll("ROUNDS", 1_000_000), Jit.Hot);
    assert(share > 0.5, `only ${share} ran compiled: ${seen.report}`);
    compare(name, template.replaceAll("ROUNDS", 100_000), Jit.Hot, { isForRepl: true });
    compare(name, template.replaceAll("ROUNDS", 40), Jit.Always, { fuel: 11, isStressed: true });
  });

test("random programs that stay in loops", () => {
  const [first, end] = (process.env.TEN_SEEDS ?? "0..16").split("..").map(Number);
  let shares = 0;
  for (let seed = first; seed < end; seed++) {
    const short = hotProgram(seed, seed % 4 === 0 ? 20 : 60);
    const manner = {
      fuel: [3, 50, 20_000][seed % 3],
      isStressed: seed % 4 === 0,
      isForRepl: seed % 5 < 2,
    };
    assert.equal(compare(short, short, Jit.Always, manner).seen.report, false, short);
    const long = hotProgram(seed, 4000);
    shares += compare(long, long, Jit.Hot, { isForRepl: seed % 2 === 0 }).share;
  }
  assert(shares / (end - first) > 0.2, `only ${shares / (end - first)} ran compiled`);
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
