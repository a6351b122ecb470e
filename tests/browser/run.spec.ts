import { liveBytes } from "./support/memory.ts";
import { expect, test } from "./support/playground.ts";

const ENDLESS = "when again(): sig again: () in sig again: ()";

test("the opening example runs by itself @webkit", async ({ playground }) => {
  await expect(playground.output).toHaveText("a is { .x: 1, .y: 2 }\nb is { .x: 3, .y: 4 }\n");
  await expect(playground.heap).toContainText(".x");
});

test("Ctrl+Enter runs, and both streams keep their order @webkit", async ({ playground, page }) => {
  const source =
    'show( "one 世界 " ), warn( "two " ), show( bsub( "😀", 2 ) ), show( bsub( "😀", -2 ) )';
  await playground.write(source);
  await page.keyboard.press("ControlOrMeta+Enter");
  await expect(playground.output).toHaveText("one 世界 two 😀");
  expect(await playground.text()).toBe(source);
});

test("an error is reported, marked where it happened, and gone after an edit @webkit", async ({
  playground,
  page,
}) => {
  await playground.run('show( "😀" ), def zero: 0\ndef bad: { "世界", 10 / zero }');
  await expect(playground.status).toHaveText("Failed");
  await expect(playground.output).toContainText("Error: Division by zero");
  await expect(playground.output).toContainText("main.ten:2");
  await expect
    .poll(async () => (await page.locator(".cm-lintRange-error").allTextContents()).join(""))
    .toMatch(/^(10 )?\/( zero)?$/);
  await playground.button("Go to source").click();
  await page.keyboard.type(" ");
  await expect(page.locator(".cm-lintRange-error")).toHaveCount(0);
});

test("input() waits for each line, and for the end @webkit", async ({ playground, page }) => {
  await playground.start(
    'show( "Name? " ), each( input, [ name ] show( "Hi ", name, N ) ), show( "bye" )',
  );
  const field = page.getByRole("textbox", { name: "Input", exact: true });
  await expect(playground.output).toHaveText("Name?");
  for (const name of ["Zoë", "Ann"]) {
    await expect(field).toBeFocused();
    await page.keyboard.type(`${name}\n`);
    await expect(playground.output).toContainText(`Hi ${name}`);
  }
  await playground.button("End input").click();
  await expect(playground.output).toHaveText("Name? Zoë\nHi Zoë\nAnn\nHi Ann\nbye");
});

test("nothing typed for input() is dropped", async ({ playground, page }) => {
  const field = page.getByRole("textbox", { name: "Input", exact: true });
  await playground.start(
    'each( input, [ line ] do each( irange( 0, 3_000_000 ), [ _ ] 0 ) for show( "<", line, ">" ) )',
  );
  await field.fill("one");
  await playground.button("Stop").click();
  await playground.start();
  await expect(field).toBeFocused();
  await page.keyboard.type("\ntwo\nlast");
  await playground.button("End input").click();
  await expect(playground.output).toHaveText("one\n<one>two\n<two>last\n<last>");
});

test("output is shown as a terminal would show it", async ({ playground }) => {
  await playground.run(`def esc: uchar( 27 )
show( "10%", R, "99%", N, esc, "[1;32m<b>ok", esc, "[0m", uchar( 7 ), N )
panic( cat( esc, "[31mbad" ) )`);
  await expect(playground.output).toHaveText(/^99%\n<b>ok\nError: bad\n/);
  await expect(playground.output.getByText("<b>ok")).toHaveCSS("font-weight", "700");
});

test("prepared input is read first, and Stop ends the wait for more", async ({
  playground,
  page,
}) => {
  await playground.button("Input").click();
  await page.getByRole("textbox", { name: "Prepared input" }).fill("1\n2");
  await playground.start('each( input, [ line ] show( "<", line, ">" ) )');
  await expect(playground.status).toHaveText("Waiting for input");
  await expect(playground.output).toHaveText("<1><2>");
  await playground.button("Stop").click();
  await expect(playground.status).toHaveText("Stopped");
});

test("an endless loop streams its output, leaves typing alone, stops, and keeps its variables @webkit", async ({
  playground,
  page,
}) => {
  await playground.start(`def kept: { .answer: 42 }\nshow( "started" )\n${ENDLESS}`);
  await expect(playground.output).toHaveText("started");
  await playground.program.focus();
  await page.keyboard.type(" ` typed meanwhile");
  await expect(playground.program).toContainText("typed meanwhile");
  await expect(playground.status).toHaveText("Running");
  await playground.button("Stop").click();
  await expect(playground.status).toHaveText("Stopped");
  await expect(playground.heap).toContainText("answer");
  await playground.enter("kept.answer + 1");
  await expect(playground.output).toContainText("43");
});

test("Run replaces a program that is running", async ({ playground }) => {
  await playground.start(`each( [] 1, [ _ ] show( "old" ) )`);
  await expect(playground.output).toContainText("old");
  await playground.run('show( "new" )');
  await expect(playground.output).toHaveText("new");
});

test("endless output stays bounded, and the cut is marked", async ({ playground }) => {
  await playground.start("each( irange( 0, 2_000_000_000 ), [ n ] show( n, N ) )");
  await expect(playground.output.getByText(/Output cut: [\d,]{9,} characters/)).toBeVisible();
  await playground.button("Stop").click();
  await expect(playground.status).toHaveText("Stopped");
  const text = await playground.output.textContent();
  expect(text.startsWith("0\n1\n2\n")).toBe(true);
  expect(text.length).toBeLessThan(100_000);
});

for (const [name, source] of Object.entries({
  "one line of a million emoji": 'show( join( limit( [] "é😀", 500000 ), "" ) )',
  "streams that take turns": 'each( irange( 0, 200000 ), [ _ ] do show"a", warn"b" for () )',
})) {
  test(`the page outlives ${name}`, async ({ playground }) => {
    await playground.run(`${source}, show( N, "the end" ), def after: 1`);
    await expect(playground.output.locator(".output-stdout").last()).toBeInViewport();
    await playground.button("Step back").click();
    await expect(playground.status).toHaveText("At an earlier step");
    await expect(playground.output.getByText(/Output cut/)).toHaveCount(1);
    await playground.run('show"fine"');
    await expect(playground.output).toHaveText("fine");
  });
}

test("a report's message and hint stand out, and the heap says that nothing ran", async ({
  playground,
}) => {
  await playground.run("def r: { .x: 1 }, r.x == 1");
  await expect(playground.output.locator(".report-message")).toContainText("Error: Expected");
  await expect(playground.output.locator(".report-hint")).toContainText("Hint: ");
  await expect(playground.heap).toContainText("did not compile");
  await playground.enter("def s: { .y: 2 }");
  await expect(playground.heap).toContainText("index 1 has .y");
  await playground.run("def r: { .x: 1 }, r.x / 0");
  await expect(playground.heap).toContainText("index 1 has .x");
});

test("a program over the heap limit fails, and the next one runs @webkit", async ({
  playground,
}) => {
  await playground.run('fold( irange( 0, 40 ), "x", [ text, _ ] cat( text, text ) )');
  await expect(playground.output).toContainText("512 MiB");
  await playground.run('show( "fine" )');
  await expect(playground.output).toHaveText("fine");
});

test("after a trap the page says so, keeps the program and starts a new runtime", async ({
  playground,
  page,
}) => {
  await playground.run("show( clock() >= 0.0 )");
  // Counting the steps reads the clock too, and would spring the trap early.
  await expect(page.getByText("End of 1 step")).toBeVisible();
  for (const worker of page.workers()) {
    await worker.evaluate(() => {
      performance.now = () => {
        throw new WebAssembly.RuntimeError("unreachable");
      };
    });
  }
  await playground.start();
  await expect(page.getByRole("alert")).toContainText("crashed");
  await playground.run();
  await expect(playground.output).toHaveText("true");
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("a runtime that could not be fetched is reported, and fetched again", async ({
  playground,
  page,
}) => {
  await page.route("**/*.wasm", (route) => route.fulfill({ status: 503 }));
  await page.reload();
  await expect(page.getByRole("alert")).toContainText("503");
  await page.unroute("**/*.wasm");
  await playground.run("show( 1 + 1 )");
  await expect(playground.output).toHaveText("2");
});

test("the editor takes typing, and a Run, before the runtime has arrived", async ({
  playground,
  page,
}) => {
  const held = [];
  await page.route("**/*.wasm", (route) => held.push(route));
  await page.reload();
  await playground.write("");
  await page.keyboard.type("show( 6 * 7 )");
  await playground.start();
  await expect(playground.status).toHaveText("Running");
  await expect.poll(() => held.length).toBe(1);
  await held[0].continue();
  await expect(playground.output).toHaveText("42");
});

test("a thousand runs do not grow the page or the runtime", async ({ playground, page }) => {
  test.setTimeout(180_000);
  await playground.run(
    "def cells: explode( irange( 0, 3 ) ), each( irange( 0, 2000 ), [ n ] { n } ), show( cells )",
  );
  const [worker] = page.workers();
  await worker.evaluate(() => {
    const post = self.postMessage.bind(self);
    self.postMessage = (message) => {
      self.memoryBytes = message.answer?.memoryBytes ?? self.memoryBytes;
      post(message);
    };
  });
  async function measureAfter(runs) {
    await playground.status.evaluate(async (status, runs) => {
      for (let run = 0; run < runs; run++) {
        await new Promise((resolve) => {
          const observer = new MutationObserver(
            () => status.textContent.includes("Finished") && resolve(observer.disconnect()),
          );
          observer.observe(status, { childList: true, subtree: true, characterData: true });
          dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", ctrlKey: true }));
        });
      }
    }, runs);
    return { page: await liveBytes(page), runtime: await worker.evaluate(() => self.memoryBytes) };
  }
  const before = await measureAfter(100);
  const after = await measureAfter(1000);
  expect(after.runtime).toBeLessThanOrEqual(before.runtime + 256 * 1024);
  expect(after.page - before.page).toBeLessThan(256 * 1024);
});

test.describe("the REPL", () => {
  test("sees the last run's variables and changes the heap @webkit", async ({ playground }) => {
    await expect(playground.status).toContainText("Finished");
    await playground.enter("def a.depth: b.x * 100");
    await playground.enter('( a.depth, "ok" )');
    await expect(playground.output).toContainText('( 300, "ok" )');
    await expect(playground.heap).toContainText("depth");
  });

  test("takes several lines, recalls them, and survives an error @webkit", async ({
    playground,
    page,
  }) => {
    await playground.run("def n: 6, 1 / 0");
    await playground.enter("cat(\nn * 7\n)");
    await expect(playground.output).toContainText('"42"');
    await playground.enter("nil + 1");
    await expect(playground.output).toContainText("Wrong types (Nil + Int)");
    const field = page.getByRole("textbox", { name: "REPL" });
    await field.press("ArrowUp");
    await expect(field).toHaveValue("nil + 1");
    await field.press("ArrowUp");
    await expect(field).toHaveValue("cat(\nn * 7\n)");
  });

  test("returns to its prompt on Ctrl+C @webkit", async ({ playground, page }) => {
    await playground.run("def n: 6");
    await playground.enter(ENDLESS);
    await expect(playground.status).toHaveText("Running");
    await page.keyboard.press("Control+c");
    await playground.enter("n * 111");
    await expect(playground.output).toContainText("666");
  });
});

test("a program reads a data file, draws a fresh seed, and exits with a code", async ({
  playground,
}) => {
  await playground.addFile("people.json", '[{"name": "Zoë"}]');
  await playground.page.getByRole("tab", { name: "main.ten" }).click();
  await playground.run(`def ( json, math, system ): ( require"std:json", require"std:math", require"std:system" )
def fixed: rand()
math.seed( 0 ), show( rand() = fixed, " " ), math.seed(), show( rand() = fixed, " " )
show( json.parse( require"pro:people.json" ), system.args, N )
system.exit( 3 )
show( "not reached" )`);
  await expect(playground.output).toHaveText(
    'true false { { .name: "Zoë" } }{}\nExited with code 3.',
  );
  await expect(playground.status).toContainText("Finished");
});
