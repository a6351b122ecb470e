// What the lessons say, against the Wasm build. Each claim quotes its lesson, so neither can change alone.
//
// `tests/lessons/NAME.ten` has the claims that a program can check. A paragraph of it is some quotations,
// as long comments, and then code that runs after the lesson's program. With the comment `solved` it runs
// after the solution, and with `after TEXT` just after the line that has TEXT. The claims that need
// the inspector are below.

import { readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { Jit, Move, Progress } from "../../web/pkg/ten.js";
import { decode, fieldsOf } from "../../www/src/features/inspector/logic/cells.ts";
import { withMachine } from "../../www/src/features/lessons/machine.ts";
import { stepAfter } from "../../www/src/features/lessons/steps.ts";
import "./support/examiner.ts";
import { lessonNamed, lessons, programOf, withScript } from "./support/lessons.ts";

const TOOLS = `
  def { index: .index, slot: .slot, refs: .refs, capacity: .capacity, size: .size, heap: .heap }:
    require"std:inspect"
  def about: [ figure, unit ] ( figure + unit / 2 ) / unit * unit
  def fields: [ record ] fold( keys( record ), 0, [ count, key ] count + 1 )
  def fails: [ action ] do def task: fiber( action ), cont( task, {} ) for state( task ) = 'failed'
`;

/** As it is read: without the links' addresses, the lists' numbers and the layout. */
function wordsOf({ text, task, hint, explanation }) {
  return [text, task, hint, explanation]
    .join("\n")
    .replace(/\[((?:[^[\]`]|`[^`]*`)*)\]\((?:[^()\s]|\([^()\s]*\))+\)/g, "$1")
    .replace(/^\d\. /gm, "")
    .replace(/\s+/g, " ");
}

/** Runs a program, and hands its machine to `look`: at the end, or just after the line with `after`. */
function inspecting(program, look, after?) {
  const [{ name, text }] = program.files;
  const textAt = (path) => program.files.find((file) => file.name === path)?.text;
  return withMachine(textAt, (machine) => {
    machine.useJit(Jit.Hot);
    machine.startRecording(name, new TextEncoder().encode(text), new Uint8Array());
    if (machine.run(2 ** 30) === Progress.Failed) throw new Error(machine.report()[0].message);
    if (after) {
      machine.travel(stepAfter(program, after) - 1, Move.Into, "");
      while (!machine.advanceReplay(2 ** 30));
    }
    const [frame] = machine.graph({
      budget: 0,
      rows: 100,
      closures: true,
      prelude: false,
      unfold: [],
    }).frames;
    const id = (variable) => frame.variables.items.find((it) => it.name === variable).value.id;
    const indexOf = (variable) => machine.object(id(variable), 0, 1).body.index;
    return look({ machine, id, indexOf });
  });
}

function script(text) {
  return programOf({ "main.ten": text });
}

/** The hits and misses of each field access, and whether it thrashes, by its source. */
function accessesOf(program) {
  return inspecting(program, ({ machine }) => {
    while (machine.advanceSurvey(2 ** 30, undefined));
    const counted = machine
      .accesses(undefined, 100)
      .items.map(({ place, hits, misses, thrashes }) => [
        program.files[0].text.slice(place.from, place.to),
        [hits, misses, thrashes],
      ]);
    return Object.fromEntries(counted);
  });
}

/** The notes and the Wasm of each instruction of a function that reads a field. */
function compiledReads(program, name) {
  return inspecting(program, ({ machine }) => {
    const { id } = machine.functions(0, 100).items.find((it) => it.name === name);
    const reads = machine
      .listing(id, 0, 100)
      .instructions.items.filter((it) => it.name === "GetField");
    return reads.map(({ notes, wasm }) => ({ notes: notes.join(), wasm: wasm.join("\n") }));
  });
}

/** The memory of the Prolog database or query in a variable. */
function prologMemory(program, variable, after?) {
  return inspecting(
    program,
    ({ machine, id }) => machine.logic(id(variable), { cells: [] }),
    after,
  );
}

/** The story and the query's memory at each port of a run. */
function portsOf(program) {
  return inspecting(program, ({ machine }) => {
    const ports = [];
    for (let step = 0; ; step++) {
      machine.travel(step, Move.Into, "");
      const { state, story, query } = machine.advanceReplay(2 ** 30);
      if (state !== "paused") return ports;
      if (query) ports.push({ story, ...machine.logic(query, { cells: [] }).query });
    }
  });
}

function slotsOf(frame) {
  return frame.slots.items.map(({ variable, value, cell }) =>
    decode(cell).kind === "Empty" ? variable : `${variable} = ${value}`,
  );
}

/** By lesson: quotations, and what checks them on its program. */
const inspected = {
  signals: [
    [
      [
        "The run is paused at `sig try: d + 1`, and the Bytecode view shows all there is to it: one instruction, which adds and jumps backwards. Those just above it are there only for stepping.",
      ],
      ({ program, opening }) =>
        inspecting(
          program,
          ({ machine }) => {
            const { place, function: called } = machine.callStack().frames.at(-1);
            expect(program.files[0].text.split("\n")[place.line - 1]).toContain("sig try: d + 1");
            const listed = machine.listing(called.id, 0, 100).instructions.items;
            const own = listed.filter(
              (it) => it.place.line === place.line && !/^(Step|Note)/.test(it.name),
            );
            expect(own.map(({ name }) => name).join(" ")).toMatch(/^Add\w*Loop$/);
            expect(Number(/-> (\d+)/.exec(own[0].operands)[1])).toBeLessThan(own[0].position);
          },
          opening.after,
        ),
    ],
  ],
  terms: [
    [
      [
        "Each is one row of cells, in the order that you read it.",
        "The first trip takes 6 cells. `trip/3` says that three arguments follow, and the first of them, `date/2`, has two of its own.",
        "Every cell is 24 bytes. Its `num_cells` counts it and all that is inside it, so that of `date/2` is 3.",
        "A number lies in its cell. An atom such as `oslo` is an offset in a table of names",
      ],
      ({ program }) => {
        const [{ cells }] = prologMemory(program, "db").blocks;
        expect(cells.map((cell) => decode(cell).text).join(" ")).toBe("trip/3 date/2 5 17 oslo 3");
        expect(cells.map((cell) => decode(cell).span)).toEqual([6, 3, 1, 1, 1, 1]);
        expect(cells[5].address - cells[0].address).toBe(5 * 24);
        expect(fieldsOf(cells[3])).toContainEqual(expect.objectContaining({ name: "val_int" }));
        expect(fieldsOf(cells[4])).toContainEqual(expect.objectContaining({ name: "val_off" }));
      },
    ],
    [
      ["The rule grows by two cells"],
      ({ program, solution }) => {
        const [was, is] = [program, solution].map((it) => prologMemory(it, "db").blocks.at(-1));
        expect(is.length - was.length).toBe(2);
      },
    ],
  ],
  frames: [
    [
      [
        "The run is paused at the bottom of that recursion, where the long clause is in use three times over.",
        "with a _slot_ for each of the clause's four variables, and the three frames point to one row of cells.",
      ],
      ({ program, opening }) => {
        const { frames } = prologMemory(program, "query", opening.after).query;
        const uses = frames.filter(({ clause }) => clause === frames[1].clause);
        expect(uses.map((frame) => slotsOf(frame)[0])).toEqual(["N_1 = 3", "N_2 = 2", "N_3 = 1"]);
        expect(uses.map(({ slots }) => slots.total)).toEqual([4, 4, 4]);
      },
    ],
    [
      [
        "a sum to a million takes a million frames.",
        "each call of `sum/3` replaces the one before.",
      ],
      ({ program, solution }) => {
        const deepest = (which) =>
          Math.max(
            ...portsOf(withScript(which, (text) => text.replace("sum(3,", "sum(30,"))).map(
              ({ frameCount }) => frameCount,
            ),
          );
        expect(deepest(program)).toBeGreaterThan(30);
        expect(deepest(solution)).toBeLessThan(5);
      },
    ],
  ],
  backtracking: [
    [
      [
        "Before the machine tried the first, it made a _choice_",
        "Matching the head has bound `S` to `small`. That slot is older than the choice, so it is also written on the _trail_. `N` is newer, and needs no entry.",
      ],
      ({ program, opening }) => {
        const { choices, trail, frames } = prologMemory(program, "query", opening.after).query;
        expect([choices.total, trail.items]).toEqual([1, ["S"]]);
        expect(frames.map(slotsOf)).toEqual([["S = small"], ["N_1 = 50"]]);
      },
    ],
    [
      ["It empties each slot on the trail, and drops the newer frame, `N` and all."],
      ({ program }) => {
        const { story, trail, frames } = portsOf(program).find((it) => it.story.includes("Redo"));
        expect(story).toContain("Undid `S = small`");
        expect([trail.total, frames.map(slotsOf)]).toEqual([0, [["S"]]]);
      },
    ],
    [
      ["see the choice vanish at the `!`."],
      ({ solution }) => {
        const atCut = portsOf(solution).filter(({ story }) => story.includes("`!`"));
        expect(atCut.map(({ choices }) => choices.total)).toEqual([1, 0]);
      },
    ],
  ],
  drawing: [
    [
      [
        "It is 400 by 400, with `y` running downward, and `draw.polygon` joins the corners in order.",
        "Press **Step back**, and the shape is gone again.",
      ],
      ({ program }) => {
        const picture = ({ machine }) => machine.pictureAsSvg() ?? "";
        expect(inspecting(program, picture)).toMatch(
          /viewBox="0 0 400 400".*<polygon points="350[, ]200[, ]311/s,
        );
        expect(inspecting(program, picture, "draw.fill")).not.toContain("polygon");
      },
    ],
  ],
  modules: [
    [
      ['A module runs once. "loading units" was printed a single time'],
      ({ program }) =>
        inspecting(program, ({ machine }) => {
          const printed = machine.takeOutput().map(([, bytes]) => new TextDecoder().decode(bytes));
          expect(printed.join("").match(/loading units/g)).toHaveLength(1);
        }),
    ],
  ],
  lookup: [
    [
      [
        "Each `.moons` in the code remembers the slot that it found, so the search is seldom repeated.",
      ],
      ({ program }) => {
        const reading = "def planet: mars, each( irange( 0, 50 ), [ n ] planet.moons + n )";
        expect(accessesOf(withScript(program, (text) => text + reading))["planet.moons"]).toEqual([
          49,
          1,
          false,
        ]);
      },
    ],
    [
      [
        "`.order` is at home, so one look finds it.",
        "`.moons` found its home taken, and lies one place further on, so it takes two.",
        "At a gap, or after `stepLimit` steps, which is the furthest that any key lies from home.",
      ],
      ({ program }) =>
        inspecting(program, ({ machine, indexOf }) => {
          const probes = [".order", ".moons", ".ice", ".life"].map((key) =>
            machine.lookup(indexOf("mars"), key),
          );
          expect(probes.map(({ ending, cells }) => `${ending} after ${cells.length}`)).toEqual([
            "hit after 1",
            "hit after 2",
            "gap after 1",
            "limit after 2",
          ]);
          const { stepLimit, cells } = machine.indexMap(indexOf("mars"), 0, 100);
          expect(Math.max(...cells.items.map(({ entry }) => entry?.distance ?? 0))).toBe(stepLimit);
        }),
    ],
  ],
  contamination: [
    [
      ["The Memory view looks for this, and names the lines that did it."],
      ({ program }) =>
        inspecting(program, ({ machine }) => {
          const [{ keys }] = machine.memoryReport(10).contamination;
          expect(keys.items.map(({ addedAt }) => addedAt.line)).toEqual([4, 4, 5, 5, 6, 6]);
        }),
    ],
  ],
  growth: [
    [
      ["7 places in its index's map. The eighth makes both jump."],
      ({ program }) => {
        const places = ({ machine, indexOf }) =>
          machine.indexMap(indexOf("week"), 0, 1).cells.total;
        expect([inspecting(program, places, ".sat, .sun"), inspecting(program, places)]).toEqual([
          7, 13,
        ]);
      },
    ],
    [
      [
        "| Map | 7, 13, 29, 71, 151, 419, 1019 … |",
        "A map also grows before it is full, if a probe gets longer than its `stepTarget`.",
      ],
      () => {
        const mapOf = (count) =>
          inspecting(
            script(`def r: {}, each( irange( 0, ${count} ), [ n ] def r@(sym( n )): n )`),
            ({ machine, indexOf }) => machine.indexMap(indexOf("r"), 0, 0),
          );
        const maps = [...Array.from({ length: 30 }, (_, count) => count + 1), 80, 200, 400].map(
          mapOf,
        );
        expect([...new Set(maps.map(({ cells }) => cells.total))]).toEqual([
          7, 13, 29, 71, 151, 419, 1019,
        ]);
        expect(maps.every(({ stepLimit, stepTarget }) => stepLimit <= stepTarget)).toBe(true);
        const early = maps
          .slice(1, 30)
          .filter(
            ({ cells }, at) =>
              cells.total > maps[at].cells.total && maps[at].count < maps[at].cells.total,
          );
        expect(early).not.toEqual([]);
      },
    ],
    [
      [
        "The keys 0, 1, 2 and so on form a _run_, whose slots can be worked out with no lookup.",
        "Once an index has more than 64 slots, it keeps no map entries for its run,",
      ],
      () => {
        const arrayOf = (count) =>
          inspecting(
            script(`def r: {}, each( irange( 0, ${count} ), [ n ] def r@n: n )`),
            ({ machine, indexOf }) => [
              machine.lookup(indexOf("r"), "@9").ending,
              machine.indexMap(indexOf("r"), 0, 0).count,
            ],
          );
        expect([arrayOf(64), arrayOf(65)]).toEqual([
          ["run", 64],
          ["run", 0],
        ]);
      },
    ],
  ],
  bytes: [
    [
      [
        "a header, `idx`, which points to the index, and `vals`, which points to the slots.",
        "Addresses here have 32 bits, so a tag lies beside its pointer. A 64-bit machine uses only 48 bits of an address, and Ten packs the tag into the other 16.",
        "`2.5` is a plain IEEE double.",
        '`7` and `true` hide in bit patterns that a double would read as "not a number".',
      ],
      ({ program }) =>
        inspecting(program, ({ machine, id }) => {
          const { actual, packed } = machine.bytes(id("sample"), 0, 10);
          const [own, values] = actual.blocks.map(({ fields }) => fields.items);
          expect(own.map(({ name, size }) => `${name} ${size}`).join()).toBe(
            "header 4,idx 8,vals 8",
          );
          expect(own[1].bits.map(({ width }) => width)).toContain(32);
          const pointer = packed.blocks[0].fields.items.find(({ name }) => name === "idx");
          expect(pointer.bits.map(({ width }) => width)).toEqual([16, 48]);
          const doubles = values.map(
            ({ bytes }) => new Float64Array(Uint8Array.from(bytes).buffer)[0],
          );
          expect(doubles).toEqual([Number.NaN, 2.5, Number.NaN, Number.NaN]);
        }),
    ],
  ],
  "hash-maps": [
    [
      ["so among private indexes it has to search afresh for each record."],
      ({ program }) => {
        const reading = "each( irange( 0, 50 ), [ n ] do def fresh: point( n, n ) for fresh.x )";
        expect(accessesOf(withScript(program, (text) => text + reading))["fresh.x"]).toEqual([
          0,
          50,
          true,
        ]);
      },
    ],
    [
      [
        "For a single record, private and shared cost the same. In the plot, they part at the second.",
      ],
      ({ program }) =>
        inspecting(program, ({ machine, id }) => {
          const { counts, layouts } = machine.compare(id("a"));
          const [shared, own] = layouts.map(({ bytes }) => bytes);
          expect([counts[0], counts[1], own[0]]).toEqual([1, 2, shared[0]]);
          expect(own[1]).toBeGreaterThan(shared[1]);
        }),
    ],
  ],
  time: [
    [
      [
        "The 100 balls are siblings. `b.x` misses on the first of them, and then hits 99 times.",
        "`r.x` misses 100 times, and never hits.",
        "we say that it _thrashes_.",
      ],
      ({ program }) =>
        expect(accessesOf(program)).toMatchObject({ "b.x": [99, 1, false], "r.x": [0, 100, true] }),
    ],
    [
      ["The rocks stay siblings, and `r.x` misses only once."],
      ({ solution }) => expect(accessesOf(solution)["r.x"]).toEqual([99, 1, false]),
    ],
  ],
  compiled: [
    [
      [
        "This loop goes round 100,000 times, which makes it _hot_.",
        "`p.x` compares the index of `p` with that one.",
        "the field is an `i64.load`.",
        "`p.y` needs no test at all. It is one load, 8 bytes further on.",
        "`br_if $interpreter`",
      ],
      ({ program }) => {
        expect(program.files[0].text).toContain("irange( 0, 100_000 )");
        const [x, y] = compiledReads(program, "area");
        expect(x.notes).toContain("guessed: the record's index");
        expect(x.wasm.match(/br_if \$interpreter/g)).toHaveLength(1);
        expect(x.wasm).toMatch(/\(i64.load \(local.get \d+\)\)$/);
        expect(y.wasm).toMatch(/^local.set \d+ \(i64.load offset=8 \(local.get \d+\)\)$/);
      },
    ],
    [
      [
        "So the `p.x` of `width` has to check a cache and the record's size, and keeps a call of `get_field` in reserve.",
        "the `p.x` of `width` is as short as that of `area`.",
      ],
      ({ program, solution }) => {
        const [[before], [after], [area]] = [
          compiledReads(program, "width"),
          compiledReads(solution, "width"),
          compiledReads(solution, "area"),
        ];
        expect(before.notes).toContain("tested each time");
        expect(before.wasm).toContain("call $get_field");
        expect(after.wasm.split("\n")).toHaveLength(area.wasm.split("\n").length);
      },
    ],
  ],
  "hidden-classes": [
    [
      [
        "There `tom` and `rex` both pass through the class of `.name`, and then part.",
        "| A `.name` that meets both pets | Sees 1 index | Sees 2 classes |",
      ],
      ({ program }) =>
        inspecting(program, ({ machine, indexOf }) => {
          const { nodes } = machine.compare(indexOf("tom")).layouts[6];
          expect(indexOf("rex")).toBe(indexOf("tom"));
          expect(nodes.slice(1).map(({ parent, key, records }) => [parent, key, records])).toEqual([
            [0, ".name", 0],
            [1, ".lives", 1],
            [1, ".tricks", 1],
          ]);
        }),
    ],
  ],
  json: [
    [
      ["a `book.title` that meets them in turn keeps missing."],
      ({ program }) => {
        const [hits, misses] = accessesOf(program)["book.title"];
        expect(misses).toBeGreaterThan(hits);
      },
    ],
  ],
  locked: [
    [
      [
        "`open`, in two blocks, with `shut`, in one. The `vals` pointer is gone.",
        "or instead of 40 on a 64-bit machine.",
      ],
      ({ program }) =>
        inspecting(program, ({ machine, id }) => {
          const [open, shut] = ["open", "shut"].map((name) => machine.bytes(id(name), 0, 10));
          expect([open, shut].map(({ actual }) => actual.blocks.length)).toEqual([2, 1]);
          expect([open.packed.bytes, shut.packed.bytes]).toEqual([40, 32]);
          expect(shut.actual.blocks[0].fields.items.map(({ name }) => name).join()).not.toContain(
            "vals",
          );
        }),
    ],
  ],
  "key-order": [
    [
      [
        "It has no gaps, so it is small. But each doubling of the keys adds a comparison, where a hash takes a few probes at any size.",
      ],
      () => {
        const [few, many] = [16, 1024].map((count) =>
          inspecting(
            script(`def r: {}, each( irange( 0, ${count} ), [ n ] def r@(sym( n )): n )`),
            ({ machine, id }) => {
              const [hashed, , , , sorted] = machine.compare(id("r")).layouts;
              expect(sorted.bytes[0]).toBeLessThan(hashed.bytes[0]);
              expect(
                hashed.steps.reduce((sum, steps) => sum + steps) / hashed.steps.length,
              ).toBeLessThan(4);
              return Math.max(...sorted.steps);
            },
          ),
        );
        expect(many - few).toBe(Math.log2(1024 / 16));
      },
    ],
  ],
};

function writtenClaims(name) {
  const source = readFileSync(new URL(`../lessons/${name}.ten`, import.meta.url), "utf8");
  return source.split("\n\n").map((code) => {
    const quotations = Array.from(code.matchAll(/^`\| (.*) \|`$/gm), ([, words]) => words);
    const after = /^` after (.*)/m.exec(code)?.[1];
    const check = (lesson) => {
      const program = /^` solved$/m.test(code) ? lesson.solution : lesson.program;
      const upTo = (text) =>
        after ? text.slice(0, text.indexOf("\n", text.indexOf(after))) : text;
      expect(program.files[0].text).toContain(after ?? "");
      expect(code).toContain("=>");
      inspecting(
        withScript(program, (text) => `${upTo(text)}\n${TOOLS}\n${code}\n`),
        () => {},
      );
    };
    return [quotations, check];
  });
}

for (const { name } of lessons) {
  test(`what ${name} says is true`, () => {
    const lesson = lessonNamed(name);
    const words = wordsOf(lesson);
    const isQuoted = new Array(words.length).fill(false);
    for (const [quotations, check] of [...writtenClaims(name), ...(inspected[name] ?? [])]) {
      expect(quotations).not.toEqual([]);
      for (const quotation of quotations) {
        expect.soft(words).toContain(quotation);
        isQuoted.fill(true, words.indexOf(quotation), words.indexOf(quotation) + quotation.length);
      }
      expect.soft(() => check(lesson), quotations[0]).not.toThrow();
    }

    const prose = words.replace(/`[^`]*`/g, (code) => " ".repeat(code.length));
    const unchecked = [...prose.matchAll(/(?<![\w-])\d[\d,.]*/g)].filter(
      ({ index }) => !isQuoted[index],
    );
    const places = unchecked.map(({ index }) => words.slice(Math.max(0, index - 20), index + 20));
    expect(places, "figures that no claim quotes").toEqual([]);
  });
}
