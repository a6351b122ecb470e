import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Ten } from "ten-lang";

const ENDLESS = "when again(): sig again: () in sig again: ()";

async function outputOf(source, options, runOptions) {
  const pieces = [];
  const ten = await Ten.create({ ...options, output: (piece) => pieces.push(piece) });
  const result = await ten.run(source, runOptions);
  ten.dispose();
  return result.status === "finished" ? pieces.join("") : result.error.message;
}

test("output comes as text and as bytes", async () => {
  const seen = [];
  const ten = await Ten.create({
    output: (text, stream) => seen.push([stream, text]),
    write: (bytes, stream) => seen.push([stream, [...bytes]]),
  });
  assert.deepEqual(await ten.run('warn( bsub( "é", 1 ) )'), { status: "finished" });
  assert.deepEqual(seen, [
    ["stderr", [0xc3]],
    ["stderr", "\ufffd"],
  ]);
});

test("a failure is a result, with its place", async () => {
  const ten = await Ten.create();
  const { status, error } = await ten.run("\n  1 / 0", { name: "sums.ten" });
  assert.equal(status, "failed");
  assert.equal(error.message, "Division by zero");
  assert.deepEqual(error.location, { file: "sums.ten", line: 2, column: 3 });
  assert.match(error.report, /^Error: Division by zero\n.*sums\.ten:2:3/);
});

test("input is a text, or comes in pieces", async () => {
  const source = 'show( join( input, "+" ) )';
  assert.equal(await outputOf(source), "");
  assert.equal(await outputOf(source, { input: "a\nb" }), "a+b");
  const pieces = ["a", Uint8Array.of(98, 10), "c", null];
  assert.equal(await outputOf(source, { input: async () => pieces.shift() }), "ab+c");
});

test("modules come from a record of files, beside the script", async () => {
  const files = { "app/tools.ten": 'def export.text: require"pro:note"', "app/note.txt": "found" };
  const source = 'show( (require"pro:tools").text )';
  assert.equal(await outputOf(source, { files }, { name: "app/main.ten" }), "found");
  assert.equal(await outputOf(source, { files }), "Import failed for 'pro:tools'");
});

test("a file system serves libraries, and its errors fail the import", async () => {
  const files = {
    libraries: ["/libs"],
    subdirectories: (path) => (path === "/libs/geo" ? ["1-0-0", "1-2-0"] : []),
    find: (path) => ["secret.ten", "/libs/geo/1-2-0/geo.ten"].find((known) => known === path),
    read(path) {
      if (path === "secret.ten") throw new Error("Permission denied");
      return "def export.pi: 3";
    },
  };
  assert.equal(await outputOf('show( require"lib:geo#1" )', { files }), "{ .pi: 3 }");
  assert.match(await outputOf('require"pro:secret"', { files }), /Permission denied/);
});

test("only a global script leaves its variables to evaluate", async () => {
  const ten = await Ten.create();
  await ten.run("def hidden: 1");
  await ten.run("def shown: 'yes'", { global: true });
  assert.deepEqual(await ten.evaluate("( hidden, shown )"), {
    status: "finished",
    value: "( udf, 'yes' )",
  });
});

test("a signal stops a loop, and a wait for input without losing that input", async () => {
  const answers = [];
  const ten = await Ten.create({ input: () => new Promise((resolve) => answers.push(resolve)) });
  for (const source of [ENDLESS, "input()"]) {
    const stopper = new AbortController();
    setTimeout(() => stopper.abort(), 20);
    assert.deepEqual(await ten.run(source, { signal: stopper.signal }), { status: "stopped" });
  }
  answers[0]("late\n");
  assert.equal((await ten.evaluate("input()")).value, '"late"');
});

test("the heap limit and the seed are the caller's", async () => {
  assert.match(
    await outputOf("explode( irange( 0, 1_000_000 ) )", { heapLimit: 2 ** 20 }),
    /1 MiB/,
  );
  const [first, same, other] = await Promise.all(
    [1, 1, 2].map((seed) => outputOf("show( rand() )", { seed })),
  );
  assert.equal(first, same);
  assert.notEqual(first, other);
});

test("a script gets args, can exit with a code, and can ask for a fresh seed", async () => {
  const ten = await Ten.create({ args: ["7", "é"] });
  await ten.run('def { args: .args, exit: .exit }: require"std:system"', { global: true });
  assert.deepEqual(await ten.run("exit( int( args@0 ) )"), { status: "finished", exitCode: 7 });
  assert.deepEqual(await ten.evaluate("args@1"), { status: "finished", value: '"é"' });
  await assert.rejects(Ten.create({ args: [7] }), TypeError);

  const draw = () => outputOf('require"std:math".seed(), show( rand() )');
  assert.notEqual(await draw(), await draw());
});

test("misuse and errors from callbacks reject", async () => {
  await assert.rejects(Ten.create({ heapLimit: -1 }), RangeError);
  const ten = await Ten.create({ output: () => assert.fail("from the callback") });
  await assert.rejects(ten.run(42), TypeError);
  await assert.rejects(ten.run("show( 1 )"), /from the callback/);
  const running = ten.run(ENDLESS);
  await assert.rejects(ten.run("1"), /still running/);
  ten.dispose();
  assert.deepEqual(await running, { status: "stopped" });
  await assert.rejects(ten.run("1"), /disposed/);
});

test("the manual's examples print what their comments say", async (context) => {
  const manual = readFileSync(new URL("../../docs/javascript.md", import.meta.url), "utf8");
  const examples = [...manual.matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);
  assert.ok(examples.length > 0);
  for (const code of examples) {
    const printed = [];
    context.mock.method(console, "log", (text) => printed.push(text));
    const module = code.replace('"ten-lang"', JSON.stringify(import.meta.resolve("ten-lang")));
    await import(`data:text/javascript,${encodeURIComponent(module)}`);
    assert.deepEqual(printed, code.match(/(?<=\/\/ ).*/g));
  }
});

test("drawings arrive a frame at a time, and stay as an SVG", async () => {
  const batches = [];
  const ten = await Ten.create({ draw: (drawings) => void batches.push(drawings) });
  assert.equal(ten.picture(), undefined);
  await ten.run(`def d: require"std:draw", d.size( 9, 8 ), d.fill( "red" ), d.frame()
    d.line( 1, 2, 3, 4 ), d.rect( 1, 2, 3, 4 ), d.stroke( nil ), d.circle( 1, 2, 0.5 )
    d.polygon{ 1, 2, 3, 4 }, d.text( 1, 2, "<é>" ), d.pixel( 1, 2, "#00f" )`);
  const [outline, none] = [
    { stroke: "#000000", strokeWidth: 1 },
    { stroke: null, strokeWidth: 0 },
  ];
  const [place, fill] = [{ x: 1, y: 2 }, "#ff0000"];
  assert.equal(
    batches.find((batch) => batch.some(({ kind }) => kind === "frame")).at(-1).kind,
    "frame",
  );
  assert.deepEqual(batches.flat(), [
    { kind: "clear", width: 9, height: 8, colour: "#ffffff" },
    { kind: "frame" },
    { kind: "line", x1: 1, y1: 2, x2: 3, y2: 4, ...outline },
    { kind: "rect", ...place, width: 3, height: 4, fill, ...outline },
    { kind: "circle", ...place, radius: 0.5, fill, ...none },
    {
      kind: "polygon",
      points: [
        [1, 2],
        [3, 4],
      ],
      fill,
      ...none,
    },
    { kind: "text", ...place, text: "<é>", size: 14, colour: fill },
    { kind: "pixel", ...place, colour: "#0000ff" },
  ]);
  assert.match(ten.picture(), /^<svg .*&lt;é&gt;/s);
  ten.dispose();
});

test("a run that waits for its drawings to be taken can be stopped", async () => {
  const stop = new AbortController();
  const ten = await Ten.create({ draw: () => new Promise(() => stop.abort()) });
  const endless = `def d: require"std:draw", each( rand, [ x ] d.circle( x, 0, 1 ) )`;
  assert.deepEqual(await ten.run(endless, { signal: stop.signal }), { status: "stopped" });
  ten.dispose();
});
