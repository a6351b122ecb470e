// What ten times the work costs.

import { cost, interleaved, median, writeProgram } from "./measure.js";
import { runners } from "./programs.js";
import { printHead, printRow } from "./table.js";

/**
 * Each program does `n` pieces of work and prints `n`.
 * @type {{ name: string, size: number, source: (n: number) => string }[]}
 */
const workloads = [
  {
    name: "calls",
    size: 4_000_000,
    source: (n) => `
      def step: [ n ] n + 1
      show( ( [ n ] if n = ${n}: n else this( step( n ) ) )( 0 ) )`,
  },
  {
    name: "live objects",
    size: 500_000,
    source: (n) => `
      def head: fold( irange( 0, ${n} ), nil, [ rest, i ] { .value: i, .next: rest } )
      show( ( [ node, n ] if node: this( node.next, n + 1 ) else n )( head, 0 ) )`,
  },
  {
    name: "keys",
    size: 100_000,
    source: (n) => `
      def table: {}
      each( irange( 0, ${n} ), [ i ] def table@( sym( cat( "key", i ) ) ): 1 )
      show( fold( irange( 0, ${n} ), 0, [ n, i ] n + table@( sym( cat( "key", i ) ) ) ) )`,
  },
  {
    name: "spaced Int keys",
    size: 400_000,
    source: (n) => `
      def table: {}
      each( irange( 0, ${n} ), [ i ] def table@( i * -97 ): 1 )
      show( fold( irange( 0, ${n} ), 0, [ n, i ] n + table@( i * -97 ) ) )`,
  },
  {
    name: "a drained stack",
    size: 200_000,
    source: (n) => `
      def stack: {}
      each( irange( 0, ${n} ), [ i ] def stack@i: 1 )
      each( irange( ${n} - 1, 0 ), [ i ] def stack@i: udf )
      show( fold( irange( 0, ${n} ), 0, [ n, _ ] n + vals( stack )() ) )`,
  },
  {
    name: "source lines",
    size: 20_000,
    source: (n) => {
      const lines = Array.from(
        { length: n },
        (_, i) => `def v${i + 1}: ( [ x ] { .n: x + 1 } )( v${i} ).n`,
      );
      return `def v0: 0\n${lines.join("\n")}\nshow( v${n} )`;
    },
  },
];

/** @param {import("./main.js").Settings} settings */
export async function scaling({ runs }) {
  const columns = ["Work", "Smaller run", "CPU ms", "Time ratio", "Peak MB", "Memory ratio"];
  printHead("Ten times the work:", columns);
  for (const { name, size, source } of workloads) {
    const contenders = [size, size * 10].map((n) => {
      const command = runners.ten(writeProgram(`scaling-${n}`, source(n)));
      return () => cost(command, String(n));
    });
    const costs = await interleaved(runs, contenders);
    const times = costs.map((results) => median(results.map(({ cpu }) => cpu * 1000)));
    const peaks = costs.map((results) => median(results.map(({ bytes }) => bytes / 1e6)));
    printRow([name, size.toLocaleString("en"), ...growth(times), ...growth(peaks)]);
  }
  console.log();
}

/** @param {number[]} figures */
function growth([small = NaN, large = NaN]) {
  return [`${small.toFixed(0)} → ${large.toFixed(0)}`, (large / small).toFixed(1)];
}
