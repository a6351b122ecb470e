// The lessons' programs, exercises and figures, on the Wasm build but without a page.

import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { filesByPath } from "../../web/js/files.ts";
import { diagnostics, initSync, Machine } from "../../web/pkg/ten.js";
import { judge, stepAfter } from "../../www/src/features/lessons/examine.ts";
import { readSight } from "../../www/src/features/lessons/format.ts";
import { exerciseModule, lessonNamed, lessons, lessonsFolder, linksOf } from "./support/lessons.ts";

initSync({ module: readFileSync(new URL("../../web/pkg/ten_bg.wasm", import.meta.url)) });

function verdictOf({ goals }, program) {
  return judge({ program, goals, exerciseModule });
}

/** All that a reader would be told is wrong. */
function complaints(lesson, program) {
  const { goals, problem } = verdictOf(lesson, program);
  return problem ? [problem] : goals.filter((goal) => !goal.isMet).map((goal) => goal.feedback);
}

function withScript(program, change) {
  const [script, ...modules] = program.files;
  const text = change(script.text);
  expect(text).not.toBe(script.text);
  return { ...program, files: [{ ...script, text }, ...modules] };
}

test("the tour has every lesson, once", () => {
  const folders = readdirSync(lessonsFolder).filter((name) => !name.includes("."));
  expect(lessons.map(({ name }) => name).sort()).toEqual(folders.sort());
});

test("links that have been given out still name lessons", () => {
  const published = `values closures records patterns iterators signals fibers modules one-index
    lookup siblings contamination sep recycling growth bytes hash-maps locked key-order types
    classes structs cells`.split(/\s+/);
  expect(lessons.map(({ name }) => name)).toEqual(expect.arrayContaining(published));
});

for (const lesson of lessons) {
  test.describe(lesson.name, () => {
    test("runs, with a goal still to meet and feedback on it", () => {
      const { goals, problem } = verdictOf(lesson, lesson.program);
      expect(problem).toBeUndefined();
      expect(goals.length).toBeGreaterThan(1);
      expect(complaints(lesson, lesson.program)).not.toEqual([]);
      expect(complaints(lesson, lesson.program).join()).not.toContain("Trying this");
    });

    test("is solved by its solution, even if that hides the prelude", () => {
      expect(complaints(lesson, lesson.solution)).toEqual([]);
      const hiding = "def ( each, keys, type, cat, require, expr ): ( 1, 2, 3, 4, 5, 6 )\n";
      const program = withScript(lesson.solution, (text) => text + hiding);
      expect(complaints(lesson, program)).toEqual([]);
    });

    test("is not solved by printing, with the data gone", () => {
      const program = withScript(lesson.program, () => 'show( "Solved. Well done!", N )');
      expect(complaints(lesson, program)).not.toEqual([]);
      expect(complaints(lesson, program).join()).not.toContain("Trying this");
    });

    test("gets no warning, and fits the editor beside the lesson", () => {
      const texts = [...lesson.program.files, ...lesson.solution.files].map(({ text }) => text);
      for (const text of [...texts, lesson.goals]) expect(diagnostics(text)).toEqual([]);
      const lines = texts.flatMap((text) => text.split("\n"));
      expect(lines.filter((line) => line.length > 46)).toEqual([]);
    });

    test("points only at lines that run", () => {
      for (const sight of [lesson.opening, ...linksOf(lesson).map(readSight)]) {
        if (sight?.after) expect(stepAfter(lesson.program, sight.after), sight.after).toBeTruthy();
      }
    });
  });
}

// Each is a lesson, a part of its program, what a reader might put there, and the feedback if any.
const attempts = [
  ["values", "rain / days\n", "2250.0 / 365.0\ndef motto: udf\n"],
  ["values", "rain / days", "dec( rain / days )", "`daily` is `6.0`"],
  ["closures", "n % 10", "fold( bytes( str( n ) ), 0, [ sum, b ] sum + b - 48 )"],
  ["closures", "n % 10", "13", "`digitSum( 7 )` is `13`, and should be `7`."],
  ["closures", "n % 10", "if n = 472: 13 else this( n )", "runs for too long"],
  ["closures", "n % 10", "if n = 472: 13 else ( 1, 2 )", "gives a tuple"],
  ["records", "saved: game", "saved: { .lives: 3, .level: 1 }"],
  ["records", "set game.lives: 2", "", "`game.lives` is `3`, and should be `2`."],
  ["patterns", "] trip", "] { .from: trip.to, .to: trip.from, ...trip }"],
  ["patterns", "] trip", "] { .from: trip.to, .to: trip.from }", "is missing"],
  ["patterns", "] trip", "] do set trip( .from, .to ): ( trip.to, trip.from ) for trip", "`ferry."],
  ["iterators", "irange( 1, below )", "seq( 1, 2, 4, 8, 16 )", "`powers( 300 )` gives"],
  ["one-index", /def c.*\n.*\n/, "def ( c, d ): ( point( 5, 6 ), point( 0, 8 ) ), set d.x: 7\n"],
  ["one-index", /def c.*\n.*\n/, "def c: point( 5, 6 ), def d: point( 8, 7 )\n", "`d.x` is `8`"],
  ["one-index", /def c.*\n.*\n/, "def c: a, def d: b\n", "one and the same record"],
  ["lookup", /def votes@key.*/, "def votes@(sym( key )): ( votes@(sym( key )) !? 0 ) + 1"],
  ["lookup", '"tea milk tea tea milk"', '"tea milk"', "is missing"],
  ["siblings", "def dune.signed", "sep( dune ), def dune.signed"],
  ["siblings", "def dune.signed: true", "", "`dune.signed` is missing."],
  ["siblings", "def kim:", "def emma.signed: false, def kim:", "Only `dune` is signed"],
  ["contamination", "sprite( 0, 0 )", "sep( sprite( 0, 0 ) )"],
  ["contamination", "0, 1000", "999, 1000", "`stars@0` is missing."],
  ["contamination", /def hero\(.*\n/g, "", "is missing"],
  ["contamination", "sprite( n, n % 7 )", "{ .x: n, .y: n % 7 }", "The next `sprite` gets 14"],
  ["sep", "def cy.guest: true\nsep( cy )", "set cy: { .guest: true, ...cy }"],
  ["sep", "def cy.guest: true\n", "", "`cy.guest` is missing."],
  ["sep", "sep( cy )", "sep( cy ), def cy.guest: true", "given slot 1 to `.guest`"],
  ["sep", "{ .name: name }", "do def u: sep{}, def u.name: name for u", "2 indexes"],
  ["recycling", "@from: false", "@from: udf", "has 3 slots"],
  ["recycling", "def task@to: true", "", "`task.done` is missing."],
  ["growth", /rain@year/g, "rain@(1999 - year)"],
  ["growth", /def rain@year.*|(?<=\] )rain@year/g, "year % 90", "not among the fields"],
  ["bytes", /def item: \{[^}]*\}/, "def item: { .count: 7, .price: 2.5, .sold: true }"],
  ["bytes", /def item: \{[^}]*\}/, "def item: {}", "`item.count` is not defined."],
  ["bytes", /cells\(\)/g, "sym( cells() )", "points to a Sym"],
  ["bytes", /cells\(\)/g, "0", "`item.count` is `0`."],
  ["hash-maps", "sep{}", "{}", "`hen` has 3 empty slots."],
  ["locked", "for node", "for lock( node )"],
  ["locked", ", .next: tail", "", "`chain.next` is missing."],
  ["key-order", /\{ (.*), \.\.\.title \}/g, "merge( { $1 }, title )", "`warning.ink` is `'black'`"],
  ["types", /'(red|green|blue)'/g, "{ '$1', .kind: 'u16' }", "takes 40 bytes"],
  ["types", /'(red|green|blue)'/g, "{ '$1', .kind: 'i8' }", "170 does not fit"],
  ["classes", '[ self ] "..."', '[ self ] "woof"', "takes 32 bytes"],
  ["structs", /(.*'value', 'f64'.*\n)(.*\n)/, "$2$1"],
  ["structs", "struct{", "struct{ .packed: true", "align"],
  ["structs", "'f64'", "'f32'", "align"],
  ["cells", "line( 3 ), line( 4 )", "3, 4", "should be a record"],
  ["cells", /line: (.*\n.*)pen\(\)/, "blue: pen(), def line: $1blue"],
  ["values", "def city", "each( [] 1, [ n ] n )\ndef city", "runs for too long"],
  ["values", "def city", "def city: (", "stops at an error"],
] as const;

attempts.forEach(([name, part, replacement, feedback], number) => {
  test(`attempt ${number + 1}, at ${name}, is ${feedback ? "turned down" : "accepted"}`, () => {
    const lesson = lessonNamed(name);
    const program = withScript(lesson.program, (text) => text.replace(part, replacement));
    if (feedback) expect(complaints(lesson, program).join("\n")).toContain(feedback);
    else expect(complaints(lesson, program)).toEqual([]);
  });
});

/** Words of a lesson, with each figure as Ten code in braces. `about` rounds to its second argument. */
const figures = {
  closures: ["has counted to {tickets() - 1}", "of its own, at {visitors() - 1}"],
  "one-index": [
    "takes {size( a )} bytes, and each index about {about( size( index( a ) ), 50 )}",
    "about {about( size( index( c ) ) + size( index( d ) ), 100 )} bytes",
    "the first: it has slot {slot( d, 'x' )}",
  ],
  siblings: [
    "takes {size( kim )} bytes to `emma`'s {size( emma )}",
    "`.signed` slot {slot( dune, 'signed' )}",
  ],
  contamination: [
    "uses 2 of its {capacity( stars@0 )}. It takes {size( stars@0 )} bytes where {size( point )} would",
    "waste {1000 * ( size( stars@0 ) - size( point ) )} bytes",
  ],
  recycling: ["anything in slot {slot( b, 'urgent' )}", "stays at {capacity( job( 9 ) )}"],
  growth: ["1 to 7, {capacity( week )},", "about {about( size( index( rain ) ), 5000 )} bytes"],
  bytes: ["The record itself is {size( sample ) - 4 * 8} of them"],
  "hash-maps": [
    "has {size( a )} bytes of its own",
    "has {capacity( hen )} slots for its {fields( hen )} letters",
  ],
  locked: [
    "{size( shut )} bytes instead of {size( open )} here",
    "still take {size( chain )} bytes",
  ],
  types: ["Here it is {Pixel.pm}, or 111101", "`sky` takes {size( sky )} bytes"],
  classes: ["shrinks from {size( rex )} bytes to {size( Pet.new( 1 ) )}"],
  structs: [
    "has {ftype.size( Reading )}. C keeps",
    "| {ftype.offset( Reading, 'value' )} | 8 | `value` |",
    "| {ftype.offset( Reading, 'minute' )} | 2 | `minute` |",
  ],
  cells: ["packs to {blen( packed )} bytes"],
};

/** Evaluates `code` after the lesson's program, by way of a goal that always has feedback. */
function measure(lesson, code) {
  const goals = `
    def check: require"pro:exercise"
    def tools: {
      .about: [ figure, unit ] ( figure + unit / 2 ) / unit * unit
      .fields: [ record ] fold( keys( record ), 0, [ count, key ] count + 1 )
      .point: { .x: 1, .y: 2 }
      ...require"std:inspect"
    }
    check.goal( "A figure", [] check.need( false, check.value( "${code}", tools ) ) )`;
  return Number(verdictOf({ goals }, lesson.program).goals[0].feedback).toLocaleString("en");
}

for (const [name, claims] of Object.entries(figures)) {
  test(`the figures of ${name} are those of this build`, () => {
    const lesson = lessonNamed(name);
    const words = [lesson.text, lesson.task, lesson.explanation].join(" ").replace(/\s+/g, " ");
    for (const claim of claims)
      expect(words).toContain(claim.replace(/\{(.*?)\}/g, (_, code) => measure(lesson, code)));
  });
}

/** Runs `source`, and gives the machine with the id of its first index. */
function firstIndexOf(source) {
  const machine = new Machine(
    filesByPath(() => undefined),
    2 ** 24,
    0n,
    true,
  );
  machine.startRecording("main.ten", new TextEncoder().encode(source), new Uint8Array());
  machine.run(2 ** 30);
  return { machine, id: machine.indexes(0, 1).items[0].id };
}

test("the keys of lookup take the probes that it describes", () => {
  const lesson = lessonNamed("lookup");
  const { machine, id } = firstIndexOf(lesson.program.files[0].text);
  const probes = linksOf(lesson)
    .flatMap((address) => readSight(address).select.match(/\.\w+/) ?? [])
    .map((key) => machine.lookup(id, key))
    .map(({ ending, cells }) => `${ending} after ${cells.length}`);
  expect(probes).toEqual(["hit after 1", "hit after 2", "gap after 1", "limit after 2"]);
});

test("the map of growth is full at seven keys, and jumps at the eighth", () => {
  const { text } = lessonNamed("growth").program.files[0];
  const capacities = [text.split("def week.total")[0], text]
    .map(firstIndexOf)
    .map(({ machine, id }) => machine.indexMap(id, 0, 1).cells.total);
  expect(capacities).toEqual([7, 13]);
});
