import type { Locator } from "@playwright/test";
import { expect, openPlayground, type Playground, test } from "./support/playground.ts";

const POINTS = `def point: [ x, y ] { .x: x, .y: y }
def a: point( 1, 2 )
def b: point( 3, 4 )
def b.baz: 5
show( b.baz, N )
sep( a ), def a.own: 6
show( "done", N )`;

const ENDLESS = `def n: 0
when again(): do set n: n + 1 for sig again: ()
in sig again: ()`;

function story({ page }: Playground): Locator {
  return page.getByRole("status", { name: "What changed" });
}

function slider({ page }: Playground): Locator {
  return page.getByRole("slider", { name: "Position in time" });
}

async function expectAt(playground: Playground, position: string | RegExp): Promise<void> {
  await expect(slider(playground)).toHaveAttribute("aria-valuetext", position);
}

async function press(playground: Playground, name: string, times = 1): Promise<void> {
  for (let count = 0; count < times; count++) await playground.button(name).click();
}

async function toggleBreakpoint({ page }: Playground, line: number): Promise<void> {
  await page
    .locator(".cm-lineNumbers .cm-gutterElement", { hasText: `${line}` })
    .last()
    .click();
}

test("Step starts a program, and says what each step changed @webkit", async ({ playground }) => {
  const stepped = playground.program.locator(".cm-stepped-line");
  await playground.write(POINTS);
  await press(playground, "Step");
  await expectAt(playground, "Step 1 of 10");
  await expect(playground.status).toHaveText("Paused");

  await press(playground, "Step", 2);
  await expect(story(playground)).toHaveText("Called point with x as 1, y as 2.");
  await expect(stepped).toContainText("def point");

  await press(playground, "Step", 4);
  await expect(story(playground)).toContainText(
    ".baz took slot 2 of the shared index 1; new records will have room for it.",
  );
  await expect(stepped).toContainText("show( b.baz");
  await expect(playground.heap).toContainText(".baz");
  await expect(playground.output).toHaveText("");

  await press(playground, "Step back");
  await expectAt(playground, "Step 6 of 10");
  await expect(playground.heap).not.toContainText(".baz");

  await press(playground, "Step", 5);
  await expect(playground.status).toContainText("Finished");
  await expectAt(playground, "End of 10 steps");
  await expect(playground.output).toHaveText("5\ndone\n");
});

test("going back shows the earlier output, with input, rand and clock @webkit", async ({
  playground,
}) => {
  await playground.start(`show( "name? " )
def name: input()
show( name, " ", rand(), " ", clock(), N )
show( "bye" )`);
  await expect(playground.status).toHaveText("Waiting for input");
  await playground.page.keyboard.type("Ada\n");
  await expect(playground.status).toContainText("Finished");
  const whole = (await playground.output.textContent()) ?? "";
  expect(whole).toMatch(/^name\? Ada\nAda 0\.\d+ \d+\.\d+\nbye$/);

  await press(playground, "Step back");
  await expectAt(playground, "Step 4 of 4");
  expect(await playground.output.textContent()).toBe(whole.slice(0, -3));
  await press(playground, "Step back", 2);
  await expect(playground.output).toHaveText("name? ");
  await press(playground, "Step", 3);
  await expectAt(playground, "End of 4 steps");
  expect(await playground.output.textContent()).toBe(whole);
});

test("a step that needs input asks for it once", async ({ playground }) => {
  await playground.write(`show( "? " )\ndef line: input()\nshow( line )\nshow( "!" )`);
  await press(playground, "Step", 3);
  await expect(playground.status).toHaveText("Waiting for input");
  await playground.page.keyboard.type("yes\n");
  await expect(story(playground)).toHaveText('line is now "yes".');
  await expect(playground.status).toHaveText("Paused");

  await press(playground, "Step back");
  await press(playground, "Step", 2);
  await expectAt(playground, "Step 4 of 4");
  await press(playground, "Step");
  await expect(playground.status).toContainText("Finished");
  expect(await playground.output.textContent()).toBe("? yes\nyes!");
});

test("Run pauses at breakpoints, and the REPL sees that step @webkit", async ({ playground }) => {
  await playground.write(`def total: 0
each( irange( 1, 4 ), [ i ] do
  set total: total + i
  show( total, N )
for () )`);
  await toggleBreakpoint(playground, 4);
  await playground.start();
  await expectAt(playground, "Step 4 of 8");
  await expect(playground.status).toHaveText("Paused");
  await press(playground, "Continue to a breakpoint");
  await expectAt(playground, "Step 6 of 8");
  await expect(playground.output).toHaveText("1\n");

  await playground.enter("total * 100");
  await expect(playground.output).toHaveText(/^1\n.*total \* 100\s*300/);
  await expect(playground.status).toHaveText("Paused");
});

test("calls can be gone over and out of", async ({ playground }) => {
  await playground.write(POINTS);
  await press(playground, "Step", 2);
  await press(playground, "Go over calls");
  await expectAt(playground, "Step 4 of 10");
  await expect(story(playground)).toContainText("a is now record 1");
  await press(playground, "Step");
  await playground.choose("Jump", "Out of this call");
  await expectAt(playground, "Step 6 of 10");
});

test("the timeline jumps between events", async ({ playground }) => {
  await playground.run(POINTS);
  await expectAt(playground, "End of 10 steps");
  await press(playground, "Jump");
  await press(playground, "Separation: previous");
  await expect(story(playground)).toContainText("record 1 left index 1 for index 2");
  await press(playground, "Any event: previous");
  await expectAt(playground, "Step 7 of 10");
  await press(playground, "Key added: next");
  await expectAt(playground, "Step 10 of 10");
  await expect(playground.button("Collection: next")).toBeDisabled();
});

test("Play goes on by itself to the end", async ({ playground }) => {
  await playground.write(`show( 1 )\nshow( 2 )`);
  await press(playground, "Play");
  await expect(playground.button("Pause")).toBeVisible();
  await expect(playground.status).toContainText("Finished");
  await expect(playground.button("Play")).toBeVisible();
  await expect(playground.output).toHaveText("12");
});

test("the slider reaches any of a million steps, and a link opens there", async ({
  playground,
  context,
}) => {
  await playground.run(`def n: 0\neach( irange( 0, 1_000_000 ), [ i ] set n: i + 1 )`);
  await expectAt(playground, "End of 1,000,002 steps");
  for (const step of [987_654, 12_345]) {
    await slider(playground).fill(`${step}`);
    await expect(story(playground)).toContainText(`n went from ${step - 4} to ${step - 3}.`);
  }
  const opened = await openPlayground(await context.newPage(), await playground.share());
  await expect(story(opened)).toContainText("n went from 12341 to 12342.");
});

test("an endless program can be stepped, left to go on, and stopped @webkit", async ({
  playground,
}) => {
  await playground.write(ENDLESS);
  await press(playground, "Step", 4);
  await expectAt(playground, /^Step 4 of [\d,]+\+$/);
  await press(playground, "Continue to a breakpoint");
  await expectAt(playground, /^Step [\d,]{7,}/);
  await press(playground, "Stop");
  await expect(playground.status).toHaveText("Stopped");
  await playground.enter("n > 1000");
  await expect(playground.output).toContainText("true");
});

test("a run that was stopped can be stepped back", async ({ playground }) => {
  await playground.start(ENDLESS);
  await expect(playground.status).toHaveText("Running");
  await press(playground, "Stop");
  await expect(playground.status).toHaveText("Stopped");
  await press(playground, "Step back");
  await expect(story(playground)).not.toBeEmpty({ timeout: 60_000 });
  await expectAt(playground, /^Step [\d,]+ of [\d,]+\+$/);
});

test("a failed run can be stepped back from its error", async ({ playground }) => {
  await playground.run(`def r: { .a: 1 }\nshow( "before" )\nr.b + 1`);
  await press(playground, "Step back");
  await expectAt(playground, "Step 3 of 3");
  await expect(playground.output).toHaveText("before");
  await press(playground, "Step");
  await expect(story(playground)).toContainText("It failed: Wrong types (Udf + Int)");
  await expect(playground.output).toContainText("Wrong types");
});

test("stepping a program that does not compile shows why", async ({ playground }) => {
  await playground.write("def x: (");
  await press(playground, "Step");
  await expect(playground.status).toHaveText("Failed");
  await expect(playground.output).toContainText("Error");
});
