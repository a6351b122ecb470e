// Room to see: short screens, maximised panes, wide output, and selections in view.

import { isArt } from "../../www/src/features/console/art.ts";
import { card } from "./support/heap.ts";
import { expect, test } from "./support/playground.ts";
import { sightOf } from "./support/sight.ts";

const heightOf = async (locator) => (await locator.boundingBox()).height;

test.describe("with little height", () => {
  test.use({ hasTouch: true });

  test("the Diagram and the editor keep theirs while stepping", async ({ playground, page }) => {
    await playground.button("Step back").click();
    await expect(page.getByRole("status", { name: "What changed" })).not.toBeEmpty();
    for (const [width, height] of [
      [683, 384],
      [740, 360],
      [844, 390],
      [667, 375],
    ]) {
      await page.setViewportSize({ width, height });
      await expect(playground.button("Code")).toHaveCount(width < 740 ? 1 : 0);
      if (width < 740) await playground.button("Code").click();
      const line = await page
        .locator(".cm-content")
        .evaluate((it) => getComputedStyle(it).lineHeight);
      expect(await heightOf(page.locator(".cm-scroller"))).toBeGreaterThan(
        6 * Number.parseFloat(line),
      );
      if (width < 740) await playground.button("Heap").click();
      expect(await heightOf(playground.heap.getByRole("listbox"))).toBeGreaterThanOrEqual(180);
    }
    await expect(page.getByRole("region", { name: "Current line" })).toHaveText(/^\d+.*\w/);
  });
});

test("each pane can have the page to itself", async ({ playground, page }) => {
  await playground.button("Lessons").click();
  for (const [pane, region] of [
    ["heap", "Heap"],
    ["editor", "Editor"],
    ["output", "Console"],
    ["lesson", "Lesson"],
    ["manual", "Manual"],
  ]) {
    if (pane === "manual") await playground.button("Manual").click();
    const area = page.getByRole("region", { name: region, exact: true });
    await playground.button(`Maximise the ${pane}`).press("Enter");
    const { width, height } = await area.boundingBox();
    expect(width, pane).toBeGreaterThan(1320);
    expect(height, pane).toBeGreaterThan(720);
    await page.keyboard.press("Enter");
    expect((await area.boundingBox()).width, pane).toBeLessThan(800);
  }
});

test("with no heap to show the output has the room, and art scrolls", async ({ playground }) => {
  const area = async () => {
    const { width, height } = await playground.output.boundingBox();
    return width * height;
  };
  const usual = await area();
  await playground.run(`each( irange( 0, 5 ), [ y ] do
each( irange( 0, 200 ), [ x ] show( if ( x + y ) % 3 = 0: " " else "#" ) ) for show( N ) )`);
  await expect.poll(area).toBeGreaterThan(2 * usual);
  expect(await playground.output.evaluate((it) => it.scrollWidth - it.clientWidth)).toBeGreaterThan(
    400,
  );
  await playground.run("def r: { .x: 1 }, show( r )");
  await expect.poll(area).toBe(usual);
});

test("art is told from text that is only long", () => {
  const twice = (line) => `${line}\n${line}\n`;
  for (const line of ["#".repeat(90), ". ".repeat(50), "name      age     town      country"])
    expect(isArt(twice(line)), line).toBe(true);
  for (const text of [
    twice("It was a long sentence, with 3 numbers. ".repeat(4)),
    "1 2 ".repeat(99),
  ])
    expect(isArt(text), text).toBe(false);
});

test("a selection comes into view with what it refers to", async ({ playground, page }) => {
  await page.setViewportSize({ width: 1366, height: 768 });
  await page.goto("./?lesson=hash-maps");
  await page
    .getByRole("region", { name: "Lesson" })
    .getByText("hen", { exact: true })
    .first()
    .click();
  await expect(playground.heap.getByRole("option", { name: /^hen refers/ })).toBeInViewport({
    ratio: 1,
  });
  await expect(card(playground, "record 4")).toBeInViewport({ ratio: 1 });
  expect((await sightOf(playground, ".selected")).smallestText).toBeGreaterThanOrEqual(11);
});
