import { caption, card, openView, rowsOf } from "./support/heap.ts";
import { expect, type Playground, test } from "./support/playground.ts";

const story = ({ page }: Playground) => page.getByRole("status", { name: "What changed" });
const stepped = ({ program }: Playground) => program.locator(".cm-stepped-line");

async function putCursor({ page, program }: Playground, line: number, column: number) {
  await program.focus();
  await page.keyboard.press("ControlOrMeta+Home");
  for (let at = 1; at < line; at++) await page.keyboard.press("ArrowDown");
  for (let at = 0; at < column; at++) await page.keyboard.press("ArrowRight");
}

/** The editor drops a hover that is on its way if anything changes, as the tint of a selection does. */
async function expectHover({ page }: Playground, text: string) {
  await expect(async () => {
    await page.keyboard.press("F1");
    await expect(page.locator(".live-card")).toContainText(text, { timeout: 2000 });
  }).toPass();
}

test("a paused call answers the REPL and the hover, and the next move undoes it", async ({
  playground,
}) => {
  const { page, output, status } = playground;
  await playground.write(`def down: [ n ] do
  def half: n / 2
for if n < 30: half else this( half ) + 1
show( down( 40 ) )`);
  for (let step = 0; step < 7; step++) await playground.button("Step").click();
  await expect(story(playground)).toHaveText("half is now 10.");
  await playground.enter("{ n, half }");
  await expect(output).toContainText("{ 20, 10 }");
  await page.getByRole("combobox", { name: "Call to evaluate in" }).selectOption({ index: 1 });
  await playground.enter("set half: n + 1");
  await expect(story(playground)).toHaveText("half went from 20 to 41. The next move undoes this.");
  await putCursor(playground, 2, 7);
  await expectHover(playground, "half is 41 at step 7, in down");

  await playground.enter("( [] this() )()");
  await expect(output).toContainText("this()");
  await playground.button("Stop").click();
  await expect(output).toContainText("The entry was stopped");
  await expect(status).toHaveText("Paused");
  await playground.button("Continue to a breakpoint").click();
  await expect(status).toContainText("Finished");
  await expect(output).toHaveText("11");
});

test("a selection leads to its past, and a dead record stays until it is collected", async ({
  playground,
}) => {
  const { page, heap } = playground;
  await playground.run(`def list: { .next: { .size: 1 } }
def grow: [ alias ] set alias.size: 2
grow( list.next )
def spare: { .size: 0 }
set spare: nil
collect()
show( "done" )`);
  await openView(playground, "Text");
  await heap.getByRole("button", { name: "record 1", exact: true }).first().click();
  await expect(caption(playground)).toContainText("Kept alive by list.next.");
  await playground.button("Where made").press("Enter");
  await expect(story(playground)).toHaveText("This step makes record 1.");
  await expect(caption(playground)).toBeFocused();

  await page.getByRole("slider", { name: "Position in time" }).fill("7");
  await expect(heap.getByRole("row", { name: /record 3.*garbage/ })).toBeVisible();
  await openView(playground, "Diagram");
  await expect(card(playground, "record 3")).toHaveClass(/garbage/);
  await playground.button("Step").click();
  await expect(story(playground)).toContainText("including record 3.");
  await expect(card(playground, "record 3")).toBeHidden();

  await heap.getByRole("option", { name: /slot 0 of record 1 holds/ }).click();
  await playground.button("Last change").click();
  await expect(story(playground)).toHaveText("This step writes 2 to .size of record 1.");
  await expect(stepped(playground)).toContainText("set alias.size");
  await playground.button("Last change").click();
  await expect(story(playground)).toHaveText("This step makes record 1, with 1 in .size.");
});

test("the access that thrashes is pointed out", async ({ playground }) => {
  await playground.run(`def read: [ r ] r.x
def all: {}
each( irange( 0, 20 ), [ i ] do def r: sep{ .x: i }, def r.y: 0, def all@i: r for () )
each( rseq( all ), read )`);
  await openView(playground, "Index");
  await expect(playground.heap).toContainText("r.x on line 1 thrashes.");
  await openView(playground, "Text");
  await expect
    .poll(async () => (await rowsOf(playground, "Field accesses"))[0])
    .toEqual(["r.x line 1 thrashes", "0", "20", "20 indexes"]);
  await putCursor(playground, 1, 18);
  await expectHover(playground, "0 hits and 20 misses");
});

test("a selection by id outlasts a run of the same program, but not of another", async ({
  playground,
}) => {
  await playground.run("def a: { .x: 71 }");
  await playground.heap.getByRole("option", { name: /holds 71/ }).click();
  await playground.run();
  await expect(playground.button("Last change")).toBeVisible();
  await playground.run("def b: { .y: 72 }");
  await expect(playground.heap).toContainText("A record holds only values.");
});
