// Teachers' lessons and courses, whole and broken, without a page.

import { readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { plainName } from "../../www/src/features/lessons/author/naming.ts";
import { linkInserted, openingReplaced } from "../../www/src/features/lessons/author/text-edits.ts";
import { readCourse } from "../../www/src/features/lessons/course.ts";
import { readLesson, readSight, writeSight } from "../../www/src/features/lessons/format.ts";
import { withMachine } from "../../www/src/features/lessons/machine.ts";
import { lineBefore, stepAfter } from "../../www/src/features/lessons/steps.ts";
import { asAttempt, isAttempt, shownFiles } from "../../www/src/model/lesson-files.ts";
import { complaints, verdictOf } from "./support/examiner.ts";
import { lessonNamed, lessons, lessonsFolder, programOf, withScript } from "./support/lessons.ts";

const STARTER = "def double: [ n ] n\n\nshow( double( 21 ), N )\n";
const SOLVED = STARTER.replace("] n", "] n * 2");
const GOALS = 'check.goal( "It doubles", [] check.is( "double( 4 )", 8 ) )';

function lessonOf(text, more = {}) {
  return readLesson(
    "",
    programOf({ "main.ten": STARTER, "lesson.md": text, "goals.ten": GOALS, ...more }),
  );
}

const solutionOf = (...lines) => ["# T", "## Solution", "```diff", ...lines, "```"].join("\n");
const script = (text) => programOf({ "main.ten": text });

test("any part of a lesson may be left out, or written in another way", () => {
  expect(lessonOf("")).toMatchObject({
    title: "A lesson",
    task: "",
    faults: [],
    solution: undefined,
  });
  expect(lessonOf("---\ntitle: Twice\nview:\n---\nWords.")).toMatchObject({
    text: "# Twice\n\nWords.",
    opening: {},
  });
  const text =
    "\ufeff\n---\nSelect : a.x\n---\n# T\n## More\n```\n## Hint\n```\n###\u00a0hints:\nH\n## Task\nE\n";
  for (const ending of ["\n", "\r\n", "\r"]) {
    expect(lessonOf(text.replaceAll("\n", ending))).toMatchObject({
      opening: { select: "a.x" },
      text: "# T\n## More\n```\n## Hint\n```",
      task: "E",
      hint: "H",
      faults: [],
    });
  }
  const { program } = readLesson(
    "",
    programOf({ "goals.ten": "", "lesson.md": "", "a.ten": "", "main.ten": "" }),
  );
  expect(program.files.map(({ name }) => name)).toEqual(["main.ten", "a.ten"]);
});

test("a solution is a whole script, or diffs as people write them", () => {
  const change = ["-def double: [ n ] n", "+def double: [ n ] n * 2"];
  const solved = [
    lessonOf("", { "solution.ten": SOLVED }),
    lessonOf(solutionOf(...change)),
    lessonOf(
      solutionOf(
        "--- a/main.ten",
        "+++ b/main.ten",
        "@@ -1 +1 @@",
        ...change,
        "",
        "show( double( 21 ), N )",
      ),
    ),
    lessonOf(solutionOf("- def double: [ n ] n", "+ def double: [ n ] n * 2")),
    lessonOf(solutionOf("+def double: [ n ] n * 2")),
    lessonOf(solutionOf(...change), { "main.ten": STARTER.replaceAll("\n", "\r\n") }),
    lessonOf(solutionOf(...change), { "main.ten": "def double: [ n ] n" }),
  ];
  for (const lesson of solved)
    expect([lesson.faults, complaints(lesson, lesson.solution)]).toEqual([[], []]);
  expect(solved[0].changes).toEqual([change]);
});

test("a broken text says which line is wrong, and the rest is kept", () => {
  for (const [text, line, message] of [
    ["\n---\nview: index\n# T", 2, "another `---`"],
    ["---\nview: index\nselect a\n---\n# T", 3, "like `view: diagram`"],
    ["# T\n\n```ten\ndef a: 1", 3, "no fence to end it"],
    [solutionOf(" def double: [ n ] n", "-def triple: 3"), 5, "no such line"],
    [solutionOf("-show( double( 21 ), N )", "-def double: [ n ] n"), 4, "do not stand together"],
    [solutionOf("-", "+1"), 4, "more than one place"],
    [`# T\n${"x".repeat(60_000)}`, 2, "limit of 50,000"],
  ]) {
    expect(lessonOf(text)).toMatchObject({
      title: "T",
      faults: [{ file: "lesson.md", line, message: expect.stringContaining(message) }],
    });
  }
});

test("broken and greedy goals say what is wrong, and end", () => {
  const endless = "when again(): sig again: () in sig again: ()";
  for (const [goals, said] of [
    [`${GOALS}\n\ndef a: ( 1\ndef b 2`, /^goals.ten:4: /],
    [`${GOALS}\ncheck.gaol( "x", [] 1 )`, /^goals.ten:2: /],
    ['\n\ncheck.goal( "x", 5 )', /^goals.ten:3: Wrong type Int for 'test'/],
    [
      'check.goal( "x", [] do\n\n  check.iss( "a", 1 ) for () )',
      /error: .* \(goals.ten, line 3\)$/,
    ],
    ['check.goal( "x", [] check.value"double( 4 )" = 8 )', /does not hold/],
    ['check.goal( "x", [] yield() )', /yields/],
    [endless, /takes too long/],
    [`each( irange( 0, 50 ), [ n ] check.goal( n, [] ${endless} ) )`, /too long/],
    ["each( irange( 0, 51 ), [ n ] check.goal( n, [] 1 ) )", /more than 50/],
    ['check.goal( "x", [] fold( irange( 0, 40 ), "x", [ text, _ ] cat( text, text ) ) )', /64 MiB/],
  ])
    expect(complaints({ goals }, script(STARTER))[0], goals).toMatch(said);
});

test("goals can read the output, the sources and the input, whatever they print themselves", () => {
  const goals = `show( "noise", N )
    check.goal( "|Two\nlines|", [] check.need( false, check.output(), check.source"lib/exercise.ten" ) )`;
  const files = {
    "lib/main.ten": 'show( input() ), warn"no", require"pro:exercise"',
    "lib/exercise.ten": "show( 1 )",
  };
  expect(verdictOf({ goals }, { ...programOf(files), input: "é\n" }).goals).toEqual([
    { title: "Two\nlines", isMet: false, feedback: "é1show( 1 )" },
  ]);
});

test("a goal's given values take the place of the program's, wherever it defines them", () => {
  const goals =
    'check.goal( "x", [] check.is( "total", 30 ), { .price: [ own ] 5 * ( own |? 2 ) } )';
  for (const start of [
    "def price: 2",
    "` def price: 9\ndef other: 1, def price :\n  1 + 1 ` two",
    "def f: [] do\n  def price: 9 for price\ndef price: 2",
    "  def price: 2",
  ])
    expect(complaints({ goals }, script(`${start}\ndef total: 3 * price`)), start).toEqual([]);
  expect(complaints({ goals }, script("def total: 6"))).toEqual([
    "With `price: 10`: `total` is `6`, and should be `30`.",
  ]);
});

test("a student's attempt hides the lesson's files, and remembers its starter", () => {
  const written = lessonOf(solutionOf("-def double: [ n ] n", "+def double: [ n ] n * 2")).source;
  const attempt = withScript(
    asAttempt({ ...written, files: written.files.toReversed() }),
    () => "1",
  );
  expect([isAttempt(written.files), isAttempt(attempt.files)]).toEqual([false, true]);
  expect(shownFiles(attempt.files)).toEqual(script("1").files);
  expect(asAttempt(attempt)).toEqual(attempt);

  const frozen = JSON.parse(
    readFileSync(new URL("samples/lesson-attempt-v1.json", import.meta.url), "utf8"),
  );
  for (const program of [attempt, frozen])
    expect(readLesson("", program)).toMatchObject({
      program: script(STARTER),
      solution: script(SOLVED),
      faults: [],
    });
});

test("the author's buttons write links that lead back to the same place", () => {
  const sight = { select: "a@0", after: 'f( "50% & #1" ) + `b` | <é>' };
  const link = linkInserted("# T\nsee this now", { from: 7, to: 12 }, sight).insert;
  expect(link).toBe(` [this](${writeSight(sight)})`);
  expect(lessonOf(link).pointings).toEqual([{ sight, line: 1 }]);
  expect(readSight(writeSight(sight))).toEqual(sight);

  const text = "---\nabout: A\nafter: x\n---\n# T\n\n## Exercise\n";
  const edited = ({ from, to, insert }) => text.slice(0, from) + insert + text.slice(to);
  expect(edited(linkInserted(text, { from: 0, to: 0 }, { select: "b" }))).toContain(
    "# T\n\n[`b`](#select=b)\n\n## E",
  );
  expect(edited(openingReplaced(text, { view: "index" }))).toBe(
    text.replace("after: x", "view: index"),
  );

  const { program } = lessonNamed("siblings");
  for (const line of ["def dune:", "def dune.signed:", "def kim:"])
    expect(lineBefore(program, stepAfter(program, line))).toBe(line);
});

test("a link names its subject by a path from a variable", () => {
  const source = 'def shelf: { { .pen: { .ink: 1 }, @"odd key": {} } }';
  const graph = withMachine(
    () => undefined,
    (machine) => {
      machine.startRecording("main.ten", new TextEncoder().encode(source), new Uint8Array());
      machine.run(2 ** 20);
      return machine.graph({ budget: 9, rows: 9, closures: false, prelude: false, unfold: [] });
    },
  );
  const [shelf, box, pen, hidden] = graph.objects.filter(({ body }) => body.kind === "record");
  const selections = [
    "shelf^0",
    `#${shelf.id}`,
    `#${box.id}:0`,
    `#${pen.id}:0`,
    `#${pen.body.index}:0`,
    `#${hidden.id}`,
  ];
  expect(selections.map((selection) => plainName(selection, graph))).toEqual([
    "shelf",
    "shelf",
    "shelf@0.pen",
    "shelf@0.pen.ink",
    "index of shelf@0.pen:0",
    `#${hidden.id}`,
  ]);
});

test("our own folder reads as a teacher's course", async () => {
  const course = await readCourse(async (path) => {
    try {
      return readFileSync(new URL(path, lessonsFolder), "utf8");
    } catch {
      return undefined;
    }
  });
  const parts = ({ name, text, program, solution, goals, faults }) => ({
    name,
    text,
    program,
    solution,
    goals,
    faults,
  });
  expect(course.chapters.flatMap((chapter) => chapter.lessons).map(parts)).toEqual(
    lessons.map(parts),
  );
});

test("a course's list may be short, and a wrong one says why", async () => {
  const read = (json) =>
    readCourse(async (path) => ({ "contents.json": json, "a/lesson.md": "# A" })[path]);
  for (const json of ['["a", "b"]', '\ufeff{"lessons": ["a", "b"]}', '[{"lessons": ["a"]}, "b"]']) {
    expect((await read(json)).chapters).toMatchObject([
      {
        lessons: [
          { title: "A", faults: [] },
          { faults: [{ message: "The folder `b` has no such file." }] },
        ],
      },
    ]);
  }
  for (const [json, message] of [
    [undefined, "no `contents.json`"],
    ['[\n"a",\n]', "line 3"],
    ['[\n"a"\n"b"]', "line 3"],
    ['{\n"title": "T",\nlessons: []}', "line 3"],
    ['{"lessons": [],\n"title": "T"\n', "line 2"],
    ["{}", "has no lessons"],
    ['["../a"]', 'lists `"../a"`'],
    ['["a", "a"]', "twice"],
  ])
    await expect(read(json), json).rejects.toThrow(message);
});
