// Checkpoints are copies of a Wasm instance. These tests need that instance, but no browser.

import { readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { filesByPath } from "../../web/js/files.ts";
import { initSync, Machine, Move } from "../../web/pkg/ten.js";
import { ReplayInstance } from "../../www/src/runtime/replay/instance.ts";
import { ReplayOutput } from "../../www/src/runtime/replay/output.ts";

const module = new WebAssembly.Module(
  readFileSync(new URL("../../web/pkg/ten_bg.wasm", import.meta.url)),
);
initSync({ module });
const instance = new ReplayInstance(module);

const HEAP_BYTES = 1 << 28;
const GRAPH = { budget: 50, rows: 20, closures: true, prelude: false, unfold: [] };
const encode = (text: string) => new TextEncoder().encode(text);
const files = filesByPath((path) => (path === "late.ten" ? "def answer: 42" : undefined));

/** Has host data, fibers, a late module, input, the clock, split characters and a growing heap. */
const BUSY = `def ftype: require"std:ftype", def kept: {}, def wide: cat( "é" )
def counter: fiber[] each( irange( 0, 1000 ), [ i ] yield( i ) )
each( irange( 0, 400 ), [ i ] do
  def kept@( i % 150 ): { .turn: cont( counter, {} ), .chars: chars( "abc" ), .time: clock() }
  show( bsub( wide, 1 ) )
  each( irange( 0, 40 ), [ j ] { .pad: cat( i, j, rand() ) } )
  show( bsub( wide, -1 ) )
  i % 50 = 0 &? show( R, input(), N )
  i = 300 &? do ( require"std:math" ).seed() for show( require"pro:late", rand() )
for () )
show( "end" )`;

/** The recorded run, which is also the plain replay, and a replayer that follows it. */
function record(source, allowance) {
  const run = new Machine(files, HEAP_BYTES, 0n, true);
  run.startRecording("main.ten", encode(source), encode("line\n".repeat(10)));
  const replayer = instance.replay((Kind) => {
    const machine = new Kind(files, HEAP_BYTES, 0n, true);
    machine.followRecording("main.ten", encode(source), run);
    return machine;
  }, allowance);
  return { run, replayer };
}

function arrive(advance) {
  for (;;) {
    const moment = advance();
    if (moment) return moment;
  }
}

function survey(replayer) {
  while (replayer.survey(300, undefined));
  return replayer.as("scout").overview().steps;
}

test("every step is the same from a checkpoint as from the start, within the allowance", () => {
  const allowance = { bytes: 12 << 20, count: 40, milliseconds: 0 };
  const { run, replayer } = record(BUSY, allowance);
  const steps = survey(replayer);
  expect(replayer.as("scout").overview().isComplete).toBe(true);
  expect(replayer.checkpoints.count).toBeGreaterThan(10);
  expect(replayer.checkpoints.count).toBeLessThanOrEqual(allowance.count);
  expect(replayer.checkpoints.bytes).toBeLessThanOrEqual(allowance.bytes);

  const froms = Array.from({ length: 12 }, (_, at) => Math.floor(((at + 1) / 12) * (steps - 1)));
  const output = new ReplayOutput();
  const expected = froms.map((from) => {
    run.travel(from, Move.Into, "");
    const moment = arrive(() => run.advanceReplay(300));
    output.add(run.takeReplayOutput());
    return { moment, graph: run.graph(GRAPH), output: textOf(output) };
  });
  expect(expected.at(-1).moment.state).toBe("finished");

  const sizes = [0, 1].map(() => {
    froms.forEach((_, turn) => {
      const at = (turn * 5) % froms.length;
      replayer.as("shown").travel(froms[at], Move.Into, "");
      const moment = arrive(() => replayer.travel(300));
      // The scout takes a turn, as it does while the views ask their questions.
      replayer.survey(300, undefined);
      const machine = replayer.as("shown");
      const graph = machine.graph(GRAPH);
      expect({ moment, graph, output: textOf(replayer.output) }).toEqual(expected[at]);
      machine.startPausedEntry("def kept@0: collect() !? 1");
      while (!machine.advancePausedEntry(300));
      machine.finishPausedEntry();
    });
    return instance.memory.buffer.byteLength;
  });
  expect(sizes[1]).toBe(sizes[0]);
});

test("an object is told from those that get its serial number later", () => {
  const source = `def make: [] { .x: 0 }
def first: make()
each( irange( 0, 1 << 22 ), [ i ] { { { {} } } } )
def ( second, third ): ( { .x: 0 }, make() )
set second.x: 1
show( first )`;
  const { replayer } = record(source, { bytes: 64 << 20, count: 64, milliseconds: 10 });
  while (replayer.survey(20_000, undefined));
  const { steps } = replayer.as("scout").overview();
  const answer = (subject, toMaking) => {
    replayer.as("shown").travelBack(steps, subject, toMaking);
    return arrive(() => replayer.travel(20_000)).step;
  };
  const variable = (name) => ({ variable: { name, depth: 0 } });
  expect(answer(variable("first"), true)).toBe(3);
  expect(answer(variable("second"), true)).toBe(steps - 4);
});

function textOf({ whole: { head, tail } }) {
  return [...head, ...tail].map(({ text }) => text).join("");
}
