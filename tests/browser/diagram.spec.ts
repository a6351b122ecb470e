import { readFileSync } from "node:fs";
import { caption, card, openView } from "./support/heap.ts";
import { expect, test } from "./support/playground.ts";

const POINTS = `def point: [ x, y ] { .x: x, .y: y }
def a: point( 1, 2 )
def b: point( 3, 4 )
def b.z: 5
def c: point( 6, 7 )`;

const canvas = ({ heap }) => heap.getByRole("listbox");
const cell = ({ heap }, name) => heap.getByRole("option", { name });
const centre = ({ x, y, width, height }) => ({ x: x + width / 2, y: y + height / 2 });
const trayOf = (playground, name) => card(playground, name).locator(".tray").boundingBox();

test("the first picture shows two records on one index, and says so @webkit", async ({
  playground,
}) => {
  await expect(caption(playground)).toContainText("a and b share index 1");
  await expect(card(playground, "index 1")).toContainText("shared by 2 records");
  await expect(playground.heap.locator(".arrow.pointer")).toHaveCount(2);
  for (const name of ["index 1", "record 1", "record 2"]) {
    await expect(card(playground, name)).toBeInViewport({ ratio: 1 });
  }
  const key = await cell(playground, /gives \.y slot 1\. /)
    .first()
    .boundingBox();
  const value = await cell(playground, "slot 1 of record 2 holds 4").boundingBox();
  expect(centre(value).x).toBeCloseTo(centre(key).x, 0);
});

test("a field shows its path, and leads to its source @webkit", async ({ playground, page }) => {
  await playground.run(POINTS);
  await cell(playground, "slot 2 of record 2 holds 5").hover();
  await expect(caption(playground)).toContainText("Index 1 gives .z slot 2");
  await expect(card(playground, "index 1").locator(".lit")).toHaveText([".z", "2"]);
  await expect(playground.heap.locator(".arrow.lookup")).toHaveCount(1);
  await expect(page.locator(".cm-line:has(.cm-highlighted)")).toHaveText("def b.z: 5");

  await cell(playground, "Go to the constructor of index 1").click();
  await expect
    .poll(async () => (await page.locator(".cm-highlighted").allTextContents()).join(""))
    .toBe("{ .x: x, .y: y }");
});

test("the editor's cursor selects variables and indexes", async ({ playground, page }) => {
  await playground.run(POINTS);
  await playground.program.getByText(".x").click();
  await expect(caption(playground)).toContainText("Index 1 takes");
  await page.keyboard.press("ControlOrMeta+End");
  await expect(caption(playground)).toContainText("share index 1");
  await page.keyboard.press("Home");
  for (let column = 0; column < 4; column++) await page.keyboard.press("ArrowRight");
  await expect(caption(playground)).toContainText("c refers to record 3");
});

test("objects hold still between steps, and changes are marked", async ({ playground }) => {
  await playground.run(POINTS);
  await expect(card(playground, "record 3")).toBeVisible();
  const corners = async () => {
    const boxes = await Promise.all(
      ["index 1", "record 2"].map((name) => trayOf(playground, name)),
    );
    return boxes.map(({ x, y }) => [Math.round(x), Math.round(y)]);
  };
  // Cards glide to their places when one program takes over from another.
  await playground.heap.evaluate((heap) =>
    Promise.allSettled(heap.getAnimations({ subtree: true }).map(({ finished }) => finished)),
  );
  const before = await corners();
  await expect(async () => {
    await playground.button("Step back").click();
    await expect(cell(playground, /^Changed.*record 2 holds 5/)).toBeVisible({ timeout: 2000 });
  }).toPass();
  await expect(card(playground, "record 3")).toHaveCount(0);
  expect(await corners()).toEqual(before);
  await playground.button("Step back").click();
  await expect(card(playground, "index 1")).not.toContainText(".z");
  expect(await corners()).toEqual(before);
});

const SHAPES = {
  list: "def cells: list( 1, 2, 3, 4, 5 )",
  ring: "def node: [] { .next: nil }, def a: node(), def b: node(), set a.next: b, set b.next: a",
  loop: "def me: {}, def me.self: me, def me@me: 1",
  tree: "def tree: ( [ n ] if n = 0: nil else { .l: this( n - 1 ), .r: this( n - 1 ) } )( 4 )",
  mesh: "def all: {}, each( irange( 0, 7 ), [ i ] def all@i: { .owner: all, .peer: !all@( i / 2 ) } )",
};

for (const [name, source] of Object.entries(SHAPES)) {
  test(`in a ${name}, no cards overlap and no arrow crosses one`, async ({ playground, page }) => {
    await page.emulateMedia({ reducedMotion: "reduce" });
    await playground.run(`${source}, def drawn: true`);
    await expect(playground.heap).toContainText("drawn");
    await playground.heap.getByRole("checkbox", { name: "Indexes" }).check();
    await expect(playground.heap.locator(".card.keyed")).toHaveCount(0);
    const faults = await canvas(playground).evaluate((element) => {
      const boxes = [...element.querySelectorAll(".tray")].map((it) => it.getBoundingClientRect());
      const inside = ({ x, y }, box) =>
        x > box.left + 3 && x < box.right - 3 && y > box.top + 3 && y < box.bottom - 3;
      const overlaps = boxes.filter((a) =>
        boxes.some(
          (b) =>
            a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom,
        ),
      );
      const lines = [...element.querySelectorAll(".arrow .line")];
      const crossings = lines.filter((line) => {
        const at = (length) => line.getPointAtLength(length).matrixTransform(line.getScreenCTM());
        // An arrow starts at a dot inside its own card.
        for (let length = 20; length < line.getTotalLength(); length += 4) {
          if (boxes.some((box) => inside(at(length), box))) return true;
        }
        return false;
      });
      return {
        hasArrows: lines.length > 1,
        overlaps: overlaps.length,
        crossings: crossings.length,
      };
    });
    expect(faults).toEqual({ hasArrows: true, overlaps: 0, crossings: 0 });
  });
}

test("an uneven tree is drawn level by level, and whole", async ({ playground, page }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await playground.run(`def node: [ l, k, r ] { .l: l, .k: k, .r: r }, def leaf: [ k ] node( nil, k, nil )
def left: [] node( node( leaf( 5 ), 10, nil ), 20, node( leaf( 25 ), 30, leaf( 35 ) ) )
def root: node( left(), 50, node( node( nil, 60, leaf( 65 ) ), 70, leaf( 80 ) ) )`);
  const records = playground.heap.locator(".card.record > .tray");
  await expect(records).toHaveCount(11);
  const tops = await records.evaluateAll((all) => all.map((it) => it.getBoundingClientRect().top));
  expect(new Set(tops.map(Math.round)).size).toBe(4);
  await expect(playground.heap.locator(".overflow")).toHaveCount(0);
});

test("the records that an array holds come straight after it", async ({ playground, page }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await playground.run("def rows: { { .x: 1 } }, def other: { .y: 2 }");
  await expect(caption(playground)).toContainText("Each of these records has an index to itself");
  const [row, array, other] = await Promise.all(
    [1, 2, 3].map((number) => trayOf(playground, `record ${number}`)),
  );
  expect(array.x + array.y).toBeLessThan(row.x + row.y);
  expect(row.y).toBeLessThan(other.y);
});

test("a short window shows the whole picture", async ({ playground, page }) => {
  await page.setViewportSize({ width: 760, height: 580 });
  await playground.run(POINTS);
  await expect(card(playground, "record 3")).toBeInViewport({ ratio: 1 });
  await expect(playground.heap.locator(".overflow")).toHaveCount(0);
});

test("closures, fibers and the prelude appear on request", async ({ playground }) => {
  await playground.run("def kept: 7, def get: [] kept, def task: fiber( [] 1 )");
  await expect(playground.heap).toContainText("task");
  await expect(card(playground, "closure get")).toHaveCount(0);
  await playground.heap.getByRole("checkbox", { name: "Closures" }).check();
  await expect(card(playground, "closure get")).toContainText("kept7");
  await cell(playground, "get refers to").click();
  await expect(caption(playground)).toContainText("It has captured kept");
  await expect(card(playground, "fiber 1")).toContainText("stopped");
  await playground.heap.getByRole("checkbox", { name: "Prelude" }).check();
  await expect(card(playground, "globals")).toContainText("assert");
});

test("the mouse pans and zooms", async ({ playground, page }) => {
  const box = () => trayOf(playground, "record 1");
  const before = await box();
  const { x, y } = centre(before);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x - 40, y + 60, { steps: 3 });
  await page.mouse.up();
  await expect.poll(async () => Math.round((await box()).y - before.y)).toBe(60);
  await expect(playground.heap.getByRole("option", { selected: true })).toHaveCount(0);
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -100);
  await page.keyboard.up("Control");
  await expect.poll(async () => (await box()).width).toBeGreaterThan(before.width * 1.1);
  await playground.button("Fit to the window").click();
  await expect.poll(async () => (await box()).width).toBeCloseTo(before.width, 0);
});

test("the keyboard moves, selects, zooms and leaves @webkit", async ({ playground, page }) => {
  const before = await trayOf(playground, "record 1");
  await canvas(playground).focus();
  for (const key of ["End", "ArrowLeft", "ArrowUp", "Enter"]) await page.keyboard.press(key);
  await expect(cell(playground, "slot 1 of record 1 holds 2")).toHaveAttribute(
    "aria-selected",
    "true",
  );
  await page.keyboard.press("Escape");
  await expect(playground.heap.getByRole("option", { selected: true })).toHaveCount(0);
  await page.keyboard.press("Shift+ArrowDown");
  await expect.poll(async () => (await trayOf(playground, "record 1")).y).toBeLessThan(before.y);
  await page.keyboard.press("-");
  await expect
    .poll(async () => (await trayOf(playground, "record 1")).width)
    .toBeLessThan(before.width);
  await page.keyboard.press("Tab");
  await expect(playground.heap.getByRole("checkbox", { name: "Indexes" })).toBeFocused();
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 375, height: 700 }, hasTouch: true, isMobile: true });

  test("the first picture fits, and fingers select and pinch", async ({ playground, page }) => {
    await playground.button("Heap").tap();
    await expect(card(playground, "index 1")).toBeInViewport({ ratio: 1 });
    for (const tab of await playground.heap.getByRole("tab").all())
      await expect(tab).toBeInViewport({ ratio: 0.99 });
    await cell(playground, "record 2 holds 4").tap();
    await expect(caption(playground)).toContainText("gives .y slot 1");

    const before = await trayOf(playground, "record 1");
    const { x, y } = centre(before);
    const tools = await page.context().newCDPSession(page);
    const touch = (type, ...offsets) =>
      tools.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: offsets.map((offset, id) => ({ id, x: x + offset, y })),
      });
    await touch("touchStart", -30, 30);
    await touch("touchMove", -60, 60);
    await touch("touchEnd");
    await expect
      .poll(async () => (await trayOf(playground, "record 1")).width / before.width)
      .toBeCloseTo(2, 1);
  });
});

test("markup stays text in every view and in the exported SVG", async ({ playground, page }) => {
  await playground.run(`def r: { @'<i>k</i>': "<b>&amp;</b>", .raw: "\u0001]]>" }`);
  await expect(playground.heap).toContainText(`"<b>&amp;</b>"`);
  const download = page.waitForEvent("download");
  await playground.button("Export as SVG").click();
  const file = readFileSync(await (await download).path(), "utf8");
  const parsed = await page.evaluate((file) => {
    const svg = new DOMParser().parseFromString(file, "image/svg+xml");
    const elements = [...svg.querySelectorAll("*")];
    return {
      names: [...new Set(elements.map(({ localName }) => localName))],
      texts: [...svg.querySelectorAll("text")].map(({ textContent }) => textContent),
      isPainted: [...svg.querySelectorAll("text, rect")].every((it) => it.hasAttribute("fill")),
    };
  }, file);
  expect([
    "svg",
    "title",
    "metadata",
    "rect",
    "g",
    "defs",
    "pattern",
    "path",
    "text",
    "circle",
  ]).toEqual(expect.arrayContaining(parsed.names));
  expect(parsed.texts).toEqual(expect.arrayContaining(["@'<i>k</i>'", `"<b>&amp;</b>"`, `"␁]]>"`]));
  expect(parsed.isPainted).toBe(true);

  for (const view of ["Index", "Bytes", "Memory", "Bytecode", "Text"]) {
    await openView(playground, view);
    await expect(playground.heap).toContainText("<i>k</i>");
    await expect(playground.heap.locator("i:text-is('k'), b:text-is('&')")).toHaveCount(0);
  }
});
