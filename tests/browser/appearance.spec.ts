import { expectAccessible } from "./support/accessibility.ts";
import { expect, test } from "./support/playground.ts";

/** Controls that lie partly outside the window. */
const misplacedControls = (page) =>
  page.evaluate(() => {
    const buttons = [...document.querySelectorAll("header button, nav button")];
    const boxes = buttons.map((button) => button.getBoundingClientRect());
    return buttons
      .filter(
        (_, at) =>
          boxes[at].left < 0 || boxes[at].right > innerWidth || boxes[at].bottom > innerHeight,
      )
      .map((button) => button.textContent);
  });

for (const colorScheme of ["light", "dark"]) {
  test(`axe finds nothing serious in the ${colorScheme} theme`, async ({ playground, page }) => {
    await page.emulateMedia({ colorScheme });
    await playground.addFile("extra", "");
    await page.getByRole("tab", { name: "main.ten" }).click();
    await playground.run("def r: { .a: 'b' } ` note\nshow( \"out\" ), warn( 1 != 2 ), r.a + 1");
    await playground.button("Input").click();
    await playground.share();
    await expectAccessible(page);
    await playground.button("Manual").click();
    await playground.button("The Ten language").click();
    await playground.button("Examples").click();
    await expectAccessible(page);
  });
}

test("the theme follows the system until one is chosen, and settings last", async ({
  playground,
  page,
}) => {
  const root = page.locator("html");
  await page.emulateMedia({ colorScheme: "dark" });
  await expect(root).toHaveCSS("color-scheme", "dark");
  await playground.choose("Appearance", "Light");
  await playground.choose("Appearance", "Presentation size");
  await page.reload();
  await expect(root).toHaveCSS("color-scheme", "light");
  await expect(playground.program).toHaveCSS("font-size", "19.25px");
  await page.setViewportSize({ width: 1024, height: 768 });
  expect(await misplacedControls(page)).toEqual([]);
});

test("panes resize by pointer and by keyboard", async ({ playground, page }) => {
  const width = async () => (await playground.heap.boundingBox()).width;
  const before = await width();
  const handle = page.getByRole("separator", { name: "Width of the code" });
  await handle.hover();
  await page.mouse.down();
  await page.mouse.move(400, 300);
  await page.mouse.up();
  const dragged = await width();
  expect(dragged).toBeGreaterThan(before + 150);
  await handle.press("ArrowRight");
  expect(await width()).toBeLessThan(dragged);
});

test("Tab passes through every part of the page and is never trapped", async ({
  playground,
  page,
}) => {
  await expect(playground.status).toContainText("Finished");
  const visited = [];
  do {
    await page.keyboard.press("Tab");
    visited.push(
      await page.evaluate(() =>
        document.activeElement === document.body
          ? null
          : (document.activeElement.ariaLabel ?? document.activeElement.textContent),
      ),
    );
  } while (visited.at(-1) !== null && visited.length < 100);
  expect(visited).toEqual(
    expect.arrayContaining(["Run", "Stop", "Examples", "Share", "Program", "Output", "REPL", null]),
  );
});

test("a menu works by keyboard and gives the focus back", async ({ playground, page }) => {
  await playground.button("Examples").press("Enter");
  await page.getByRole("dialog", { name: "Examples" }).getByText("FizzBuzz").first().waitFor();
  for (const key of ["ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
  await expect(playground.output).toContainText("FizzBuzz");
  await expect(playground.button("Examples")).toBeFocused();
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 320, height: 640 }, hasTouch: true, isMobile: true });

  test("code and heap each get the whole width", async ({ playground, page }) => {
    await playground.run("def r: { .pocket: 1 }, show( r )");
    await expect(playground.output).toBeInViewport();
    expect(await misplacedControls(page)).toEqual([]);
    await expectAccessible(page);
    await playground.button("Heap").tap();
    await expect(playground.heap).toContainText("pocket");
    expect((await playground.heap.boundingBox()).width).toBeGreaterThan(290);
    await expect(playground.program).toBeHidden();
  });
});
