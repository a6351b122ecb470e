// The Diagram without indexes, Pin, the page map and the export of pictures.

import { readFileSync } from "node:fs";
import { encodeLink } from "../../www/src/model/link.ts";
import { expectAccessible } from "./support/accessibility.ts";
import { card, openView, rowsOf } from "./support/heap.ts";
import { pictures } from "./support/pictures.ts";
import { expect, test } from "./support/playground.ts";
import { sightOf } from "./support/sight.ts";

test.use({ viewport: { width: 1366, height: 768 }, reducedMotion: "reduce" });

const POINTS = `def point: [ x, y ] { .x: x, .y: y }
def a: point( 1, 2 )
def b: point( 3, 4 )
def b.z: 5`;

const indexes = ({ heap }) => heap.getByRole("checkbox", { name: "Indexes" });
const linkTo = (text, place = {}) =>
  `./#${encodeLink({ program: { files: [{ name: "main.ten", text }], input: "" }, ...place })}`;

test("many indexes start unticked, and links keep the choice", async ({ playground, page }) => {
  await expect(indexes(playground)).toBeChecked();
  await playground.run(pictures.graph);
  await expect(indexes(playground)).not.toBeChecked();
  await expect(card(playground, "record 2")).toHaveText("index 2.name'A'.edges");
  await expectAccessible(page);

  const link = await playground.share();
  await page.goto(linkTo(pictures.graph));
  await expect(card(playground, "index 2")).toContainText("shared by 5 records");
  await page.goto(link);
  await expect(card(playground, "index 2")).toHaveCount(0);

  await playground.heap.getByRole("listbox").focus();
  for (const key of ["Home", "ArrowDown", "f", "Enter"]) await page.keyboard.press(key);
  await expect(card(playground, "record 2").getByRole("option", { selected: true })).toBeVisible();
  await openView(playground, "Text");
  await expect
    .poll(() => rowsOf(playground, "Fields of record 2"))
    .toEqual([
      [".name", "'A'"],
      [".edges", "record 11"],
    ]);
});

test("ordinary structures are whole and legible, and hold still", async ({ playground, page }) => {
  const records = { graph: 10, grid: 5, orders: 9, "two-way-list": 5, "search-tree": 15 };
  for (const [name, count] of Object.entries(records)) {
    // The larger ones are drawn without indexes unasked.
    await page.goto(linkTo(pictures[name], { indexes: count > 5 ? null : false }));
    await expect(playground.heap.locator(".card.keyed")).toHaveCount(count);
    const { smallestText, hidden } = await sightOf(playground, ".tray, .arrow");
    expect(smallestText, name).toBeGreaterThanOrEqual(11);
    expect(hidden, name).toBe(0);
  }

  // This link opens before most of the tree has been made.
  await page.goto(linkTo(pictures["search-tree"], { indexes: false, step: 12 }));
  await expect(playground.heap.locator(".card.keyed")).toHaveCount(1);
  const place = await card(playground, "record 1").boundingBox();
  await expect(async () => {
    await playground.button("Step").click();
    await expect(card(playground, "record 3")).toBeVisible({ timeout: 200 });
  }).toPass({ intervals: [0] });
  const { x, y } = await card(playground, "record 1").locator(".tray").boundingBox();
  expect(Math.hypot(x - place.x, y - place.y)).toBeLessThan(6);
});

test("a pinned view outlasts an edit and a run, and tells the difference", async ({
  playground,
  page,
}) => {
  const pinned = page.getByRole("region", { name: "Pinned" });
  const measured = `, def { size: .size, index: .index }: require"std:inspect"
show( size( index( a ) ) + if index( a ) = index( b ): 0 else size( index( b ) ) )`;
  const indexBytes = async (source) => {
    await playground.run(source + measured);
    return Number(await playground.output.textContent());
  };
  await playground.run(POINTS);
  await playground.button("Pin").click();
  await expect(pinned).toContainText("2 records on 1 index");
  const separated = POINTS.replace("def b.z", "sep( b ), def b.z");
  const growth = (await indexBytes(separated)) - (await indexBytes(POINTS));

  await playground.run(separated);
  await expect(pinned).toContainText(`+${growth} bytes, +1 index`);
  await expect(card(playground, "index 2")).toBeVisible();
  await expect(pinned.getByRole("group", { name: /^index/ })).toHaveText(/shared by 2 records/);
  await expectAccessible(page);
  await openView(playground, "Text");
  await expect(pinned.getByRole("table", { name: "Records on index 1" })).toContainText(".z");

  await playground.button("Pin").click();
  await openView(playground, "Memory");
  await expect(playground.heap).toContainText("By constructor");
  await playground.button("Pin").click();
  await expect(pinned).toContainText("By constructor");
  await pinned.getByRole("button", { name: "Close" }).press("Enter");
  await expect(pinned).toHaveCount(0);
  await expect(playground.button("Pin")).toBeFocused();
});

test("a module's record is folded with the prelude, and counts for nothing", async ({
  playground,
}) => {
  await playground.run('def json: require"std:json", def mine: { .x: 1 }');
  const diagram = playground.heap.getByRole("listbox");
  await expect(diagram).toContainText("module…");
  await expect(diagram).not.toContainText(".parse");
  await playground.heap.getByRole("checkbox", { name: "Prelude" }).check();
  await expect(diagram).toContainText(".parse");
  await openView(playground, "Memory");
  await expect(
    playground.heap.getByRole("table", { name: "By index" }).getByRole("rowheader"),
  ).toHaveCount(1);
});

test("pages fill and are swept, and pictures are saved as SVG and PNG", async ({
  playground,
  page,
}) => {
  await playground.run(`def kept: {}
each( irange( 0, 20 ), [ n ] do def r: { 1, 2, 3, 4, 5 } for if n < 4: def kept@n: r else () )`);
  await openView(playground, "Memory");
  const arrays = playground.heap.getByRole("img", { name: /cells of 40 bytes.*their values: 4/ });
  await expect(arrays).toHaveAccessibleName(/garbage: 1[67]/);
  await playground.button("Collect").click();
  await expect(arrays).not.toHaveAccessibleName(/garbage/);

  const saved = async (name) => {
    const download = page.waitForEvent("download");
    await playground.heap.getByRole("button", { name }).first().press("Enter");
    return readFileSync(await (await download).path());
  };
  for (const [view, title, text] of [
    ["Memory", ": The pages", "40 B arrays"],
    ["Index", ": The map", "locs"],
    ["Bytes", ": The bytes", "header"],
    ["Compare", ": Hidden classes", "C0"],
    ["Diagram", "", "kept"],
  ]) {
    await openView(playground, view);
    const svg = `${await saved(`Export as SVG${title}`)}`;
    expect(svg.replace(/<[^>]*>/g, ""), view).toContain(text);
    expect(svg).not.toMatch(/foreignObject|class=|var\(/);
  }
  const width = Number(/width="(\d+)"/.exec(`${await saved("Export as SVG")}`)[1]);
  const png = await saved("Export as PNG");
  expect([png.toString("latin1", 1, 4), png.readUInt32BE(16)]).toEqual(["PNG", 3 * width]);
});
