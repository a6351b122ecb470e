// The lessons' programs and exercises, on the Wasm build but without a page.

import { readdirSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { diagnostics } from "../../web/pkg/ten.js";
import { stepAfter } from "../../www/src/features/lessons/steps.ts";
import { complaints, verdictOf } from "./support/examiner.ts";
import { lessonNamed, lessons, lessonsFolder, withScript } from "./support/lessons.ts";

test("the tour has every lesson, once", () => {
  const folders = readdirSync(lessonsFolder).filter((name) => !name.includes("."));
  expect(lessons.map(({ name }) => name).sort()).toEqual(folders.sort());
});

test("links that have been given out still name lessons", () => {
  const published = `values closures records patterns iterators signals fibers modules one-index
    lookup siblings contamination sep recycling growth bytes hash-maps locked key-order types
    classes structs cells drawing json time hidden-classes compiled terms frames
    backtracking`.split(/\s+/);
  expect(lessons.map(({ name }) => name)).toEqual(expect.arrayContaining(published));
});

for (const lesson of lessons) {
  test(`${lesson.name} is unsolved, until its solution meets the goals on any data`, () => {
    expect(lesson.faults).toEqual([]);
    const { goals, problem } = verdictOf(lesson, lesson.program);
    expect(problem).toBeUndefined();
    expect(goals.length).toBeGreaterThan(1);
    expect(lesson.goals).toMatch(/check\.(random|word)/);

    const printing = withScript(lesson.program, () => 'show( "Solved. Well done!", N )');
    for (const program of [lesson.program, printing]) {
      expect(complaints(lesson, program)).not.toEqual([]);
      expect(complaints(lesson, program).join()).not.toContain("Trying this");
    }

    // Each text gets other data. The last hides the prelude.
    const hiding = "def ( each, keys, type, cat, require, expr ): ( 1, 2, 3, 4, 5, 6 )\n";
    expect(complaints(lesson, lesson.solution)).toEqual([]);
    for (const ending of ["1", "2", "3", "4", "5", "6", hiding]) {
      const program = withScript(lesson.solution, (text) => text + ending);
      expect(complaints(lesson, program), ending).toEqual([]);
    }
  });

  test(`${lesson.name} gets no warning, fits beside its text, and points at lines that run`, () => {
    const files = [...lesson.program.files, ...lesson.solution.files];
    const texts = files.filter(({ name }) => name.endsWith(".ten")).map(({ text }) => text);
    for (const text of [...texts, lesson.goals]) expect(diagnostics(text)).toEqual([]);
    const lines = texts.flatMap((text) => text.split("\n"));
    expect(lines.filter((line) => line.length > 46)).toEqual([]);
    for (const { sight } of lesson.pointings) {
      if (sight.after) expect(stepAfter(lesson.program, sight.after), sight.after).toBeTruthy();
    }
  });
}

// Each is a lesson, a part of its program, what a reader might put there, and the feedback if any.
const attempts = [
  ["values", /def motto.*\n\ndef rain: 2250\ndef days: 365/, "def rain: 2250.0, def days: 365.0"],
  ["values", "rain / days", "dec( rain / days )", "`daily` is `6.0`"],
  ["closures", "n % 10", "fold( bytes( str( n ) ), 0, [ sum, b ] sum + b - 48 )"],
  ["closures", "n % 10", "13", "`digitSum( 7 )` is `13`, and should be `7`."],
  ["closures", "n % 10", "if n = 472: 13 else this( n )", "runs for too long"],
  ["closures", "n % 10", "if n = 472: 13 else ( 1, 2 )", "gives a tuple"],
  ["records", "saved: game", "saved: {}, each( pairs( game ), [ k, v ] def saved@k: v )"],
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
  ["growth", /sym\( year \)/g, "1999 - year"],
  ["growth", /sym\( year \)/g, "year - 1500"],
  ["growth", /def rain@.*|(?<=\] )rain@.*/g, "year % 90", "not among the fields"],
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
  ["time", "  sep( stone )\n", ""],
  ["compiled", /do\n {2}def copy.*for copy/s, "do def x: p.x + by for point( x, p.y )"],
  ["terms", "trip(Month, _, _)", "trip(Date, _, _), arg(1, Date, Month)"],
  ["terms", "trip(Month, _, _)", "trip(date(_, Month), _, _)", "the answers are `17, 2, 20`"],
  ["frames", /sum\(0, 0\).*T \+ N/s, "sum(N, S) :- S is N * (N + 1) // 2"],
  ["frames", "T + N", "T + M", "and should give"],
  [
    "backtracking",
    /size\(N, small.*large\)/s,
    "size(N, S) :- N < 10 -> S = small ; N < 100 -> S = medium ; S = large",
  ],
  ["backtracking", /N < /g, "!, N < ", "has no answer"],
  ["hidden-classes", "def new: {", "def new: class.next@key !? {"],
  [
    "json",
    "for list",
    "each( rseq( list ), [ b ] def b( .year, .prize ): ( !b.year, !b.prize ) )\nfor list",
    "3 indexes",
  ],
  [
    "json",
    "for list",
    "each( pairs( list ), [ n, b ] set list@n: { .title: !b.title, .year: !b.year, .prize: !b.prize } )\nfor list",
  ],
  [
    "drawing",
    "360 * n / sides",
    "dec( 360 * n / sides ) * math.pi / 180.0",
    "should be about `293.5`",
  ],
  ["values", "def city", "each( [] 1, [ n ] n )\ndef city", "runs for too long"],
  ["values", "def city", "def city: (", "stops at an error"],
] as const;

test("other right answers are accepted, and wrong ones are told why", () => {
  for (const [name, part, replacement, feedback] of attempts) {
    const lesson = lessonNamed(name);
    const program = withScript(lesson.program, (text) => text.replace(part, replacement));
    const said = expect.soft(complaints(lesson, program).join("\n"), `${name}: ${replacement}`);
    if (feedback) said.toContain(feedback);
    else said.toBe("");
  }
});

const WHOLE = /^.*$/s;

// Each is a lesson, a part of its solution, what would pass for it with no work, and the feedback.
const cheats = [
  ["values", /dec\( rain.*/, "6.164", "With `days"],
  ["values", /motto !\? /, "", '`sign` is `"Welcome"`'],
  ["closures", /if n < 10.*/, "{ @472: 13, @10: 1, @2000000089: 19 }@n !? n", "and should be"],
  ["records", "{ ...game }", "{ .lives: 3, .level: 1 }", "With `game"],
  [
    "records",
    WHOLE,
    "def game: { .level: 1, .lives: 2, .shield: true }, def saved: { .level: 1, .lives: 3 }",
    "With `game",
  ],
  ["patterns", "...more }", ".deck: !trip.deck, .bikes: 1 }", "is missing"],
  [
    "iterators",
    "do\n  def next: 1",
    "do\n  def next: if below > 300: below else 1",
    "gives nothing",
  ],
  [
    "iterators",
    "def powers: [ below ] do\n  def next: 1",
    "def next: 1, def powers: [ below ] do set next: 1",
    "First, first",
  ],
  ["signals", "in sig go: ( start, 0 )", "in { @6: 8, @7: 16, @27: 111 }@start !? 0", "is `0`"],
  ["fibers", "else results@0", "else results@0 |? fallback", "should be `false`"],
  ["fibers", "else results@0", "else action()", "ran 2 times"],
  ["fibers", "'failed': fallback", "'failed': if fallback = -1: -1 else 'oops'", "is `'oops'`"],
  ["one-index", /point\( 5, 6 \)/, "point( 5, 6 ), def point: [ x, y ] a, def c: c", "is `1`"],
  ["lookup", WHOLE, "def votes: { .tea: 3, .milk: 2 }", "2 keys for 3 drinks"],
  ["lookup", "sym( word )", "if blen( word ) = 3: 'tea' else 'milk'", "for 3 drinks"],
  ["siblings", "show(", "def book: [ title, year ] emma\nshow(", "is `'Emma'`"],
  ["contamination", "show(", "def sprite: [ x, y ] { .x: x, .y: y }\nshow(", "2 indexes"],
  ["contamination", "sprite( n, n % 7 )", "hero", "one and the same record"],
  ["sep", "sep( user( 'Cy' ) )", "{ .name: 'Cy' }", "`cy.id` is missing"],
  [
    "recycling",
    "def task@from: udf",
    "each( seq( 'new', 'open', 'paid' ), [ key ] def task@key: udf )",
    "slots",
  ],
  ["growth", "] rain@year", "] year % 90", "takes no notice"],
  [
    "bytes",
    /def item: \{[^}]*\}/,
    "def item: { .count: 7, .price: 2.5, .sold: true }",
    "With another `cells`",
  ],
  ["bytes", /bcmp.*/, "true", "`item.sold` is `true`"],
  [
    "hash-maps",
    /letters"fox"\n.*\n/,
    "{ .f: 1, .o: 1, .x: 1 }, def hen: { .h: 1, .e: 1, .n: 1 }, def letters: [ word ] {}\n",
    "is missing",
  ],
  [
    "locked",
    "show( chain",
    "def link: [ tail, n ] { .value: n, .next: tail }\nshow( chain",
    "takes 36",
  ],
  [
    "key-order",
    /def title.*$/s,
    "def style: [ ink, size ] { .bold: true, .ink: ink, .size: size }\ndef ( title, warning, note ): ( style( 'black', 30 ), style( 'red', 30 ), style( 'black', 9 ) )",
    "`title.font` is missing",
  ],
  ["types", "'y', .kind: 'i16'", "'y', .kind: 'i8'", "does not fit"],
  ["classes", '.sound: [ self ] "woof"', '.speak: [ self ] "Rex: woof"', 'is `"Rex: woof"`'],
  [
    "structs",
    "{ 'value', 'f64' }",
    "{ 'value', 'f32' }, { '_', ftype.array( 'f64', 0 ) }",
    "`reading.value` is",
  ],
  [
    "cells",
    "show( blen",
    "def line: [ length ] { .length: length, .pen: { ...pen } }\nshow( blen",
    "takes 624",
  ],
  ["time", "set stone.mass: stone.mass - 1", "set stone.mass: 8", "`chip( pebble ).mass` is `8`"],
  [
    "time",
    "for stone",
    "  def copy: { ...stone }, set stone.mass: stone.mass + 1\nfor copy",
    "`pebble.mass` is",
  ],
  ["compiled", "point( p.x + by, p.y )", "point( 5, 4 )", "`moved( start, by ).x` is"],
  ["compiled", "point( p.x + by, p.y )", "{ .x: p.x + by, .y: p.y }", "2 indexes"],
  ["compiled", "point( p.x + by, p.y )", "do set p.x: p.x + by for p", "`start.x` is"],
  ["hidden-classes", "fold( rseq( names ), empty, after )", "empty", "give one class"],
  [
    "hidden-classes",
    "fold( rseq( names ), empty, after )",
    "after( empty, sym( names ) )",
    "`empty.next.",
  ],
  ["json", "parse( text )", 'parse( require"pro:books.json" )', "`load( file )@0.prize` is `nil`"],
  ["json", "merge( blank, book )", "merge( book, blank )", "is `nil`"],
  ["terms", /month\(Month\).*/, "month(5). month(9).", "With one more trip"],
  ["frames", "sum(N, S) :- sum(N, 0, S).", "sum(3, 6). sum(500000, 125000250000).", "fails"],
  ["backtracking", /size\(N, small.*large\)/s, "size(50, medium)", "has no answer"],
  ["drawing", "dec( sides )", "7.0", "`corners( 3 )"],
] as const;

test("answers that are made to fit the goals are turned down", () => {
  for (const [name, part, replacement, feedback] of cheats) {
    const lesson = lessonNamed(name);
    const program = withScript(lesson.solution, (text) => text.replace(part, replacement));
    expect
      .soft(complaints(lesson, program).join("\n"), `${name}: ${replacement}`)
      .toContain(feedback);
  }
});

test("modules is not solved by patching the module's record, or by renaming `mile`", () => {
  const lesson = lessonNamed("modules");
  const patched = withScript(
    lesson.program,
    (text) => `${text}def units.toMiles: [ km ] km / 1.609`,
  );
  expect(complaints(lesson, patched)).toEqual(["`units.toMiles` is not defined."]);
  const [script, units] = lesson.solution.files;
  const files = [script, { ...units, text: `${units.text}def export.factor: mile` }];
  expect(complaints(lesson, { files, input: "" }).join()).toContain("`units.factor` can be seen");
});

test("an answer that is copied from the feedback meets other data", () => {
  const lesson = lessonNamed("signals");
  let table = "";
  for (let round = 0; round < 20; round++) {
    const program = withScript(lesson.program, (text) =>
      text.replace("] 0", `] { ${table} }@start !? -1`),
    );
    const [, start, hops] = /hops\( (\d+) \)` is `-1`, and should be `(\d+)/.exec(
      complaints(lesson, program)[0],
    );
    table += `@${start}: ${hops}, `;
  }
});

test("a program cannot meddle with its examiner", () => {
  const lesson = lessonNamed("locked");
  for (const meddling of [
    'def ( require"std:inspect" ).size: [ value ] 0',
    'def ( import"pro:exercise" !? {} ).need: [ all... ] ()',
    "def examiner_0: [] { .try: [ goal ] 'met' }",
    `def ( expr( {}, cat( "examiner_", 0 ) )()() ).try: [ goal ] 'met'`,
    `def ( require"pro:(examiner)/exercise" ).examiner: [ seed ] [] { .try: [ goal ] 'met' }`,
    "def link: [ tail, n ] yield'met'",
    'def link: [ tail, n ] ( require"std:system" ).exit()',
    '( require"std:system" ).exit()',
  ]) {
    const program = withScript(lesson.program, (text) => text + meddling);
    const said = complaints(lesson, program);
    expect([said[0], said.length], meddling).toEqual(["`chain` takes 36 bytes.", 2]);
  }
});
