import { readFileSync } from "node:fs";
import { PRELUDE } from "../../www/src/features/editor/language.ts";
import { expect, test } from "./support/playground.ts";

test("several problems show as you type, at the right characters @webkit", async ({
  playground,
  page,
}) => {
  await playground.write('show( "😀世界" ) $\nshow( "😀", 99999999999 )');
  await expect(page.locator(".cm-lintRange-error")).toHaveText(["$", "99999999999"]);
  await expect(playground.button("2 problems")).toBeVisible();
  await playground.write("def a: 1, show( a != 2 )");
  await expect(page.locator(".problem-strip.warning")).toContainText("~=");
});

test("completion offers names in scope and the prelude, with its documentation @webkit", async ({
  playground,
  page,
}) => {
  await playground.write('show( "😀" ), def folder: 1\n');
  await page.keyboard.type("fol");
  await expect(playground.completions).toContainText(["folder", "fold"]);
  await expect(async () => {
    await page.keyboard.press("ArrowDown");
    await expect(page.locator(".name-card")).toContainText("fold( iter", { timeout: 2000 });
  }).toPass();
  await page.keyboard.press("Enter");
  expect(await playground.text()).toMatch(/\nfold$/);
});

test("Enter after a whole word ends the line, though a completion is open", async ({
  playground,
  page,
}) => {
  await playground.write("def count: 1\n");
  await page.keyboard.type("count");
  await expect(playground.completions.first()).toBeVisible();
  await page.keyboard.press("Enter");
  expect(await playground.text()).toBe("def count: 1\ncount\n");
});

test("hover gives a signature and documentation @webkit", async ({ playground, page }) => {
  await playground.write("` Doubles it.\ndef twice: [ n ] n * 2\nirange( 1, 2 )\ntwice");
  await playground.program.getByText("irange").hover();
  await expect(page.locator(".name-card")).toContainText(/irange\( start: Int.*step/);
  await page.keyboard.press("Home");
  await page.keyboard.press("F1");
  await expect(page.locator(".name-card")).toContainText(/twice.*n.*Doubles it/);
});

test("F12 goes to a definition, and to a module @webkit", async ({ playground, page }) => {
  await playground.write('show( "😀" ), def target: 1\ntarget');
  await page.keyboard.press("F12");
  await expect.poll(() => page.evaluate(() => String(getSelection()))).toBe("target");
  await page.keyboard.type("x");
  expect(await playground.text()).toBe('show( "😀" ), def x: 1\ntarget');

  await playground.choose("Examples", "Modules");
  await playground.program.getByText('"pro:vector"').click({ modifiers: ["ControlOrMeta"] });
  await expect(page.getByRole("tab", { name: "vector.ten", selected: true })).toBeVisible();
});

test("lines indent, brackets close and match @webkit", async ({ playground, page }) => {
  await playground.write(" ");
  await page.keyboard.press("Backspace");
  await page.keyboard.type("def f: [ n ]\nif\nn < 2: 1\nelse do\ninput()\nfor 2\nf(\n3");
  expect(await playground.text()).toBe(
    "def f: [ n ]\n  if\n    n < 2: 1\n  else do\n    input()\n  for 2\nf(\n  3\n)",
  );
  await page.keyboard.press("ControlOrMeta+End");
  await expect(page.locator(".cm-matchingBracket")).toHaveText(["(", ")"]);
});

test("Ctrl+/ comments out lines that hold comments, and back", async ({ playground, page }) => {
  const source = 'show( 1 ) ` and show( 2 )\n\n  show( "3" )';
  await playground.write(source);
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.press("ControlOrMeta+/");
  await playground.run();
  await expect(playground.status).toContainText("Finished");
  await expect(playground.output).toBeEmpty();
  await playground.program.press("ControlOrMeta+/");
  expect(await playground.text()).toBe(source);
});

test("long quotes are coloured across lines, and short ones end with theirs", async ({
  playground,
  page,
}) => {
  await playground.write('"|a\ndef|" \'b\ndef');
  await expect(playground.program.locator(".ten-string")).toHaveText(['"|a', 'def|"']);
  await expect(playground.program.locator(".ten-keyword")).toHaveCount(1);
  await page.keyboard.press("ControlOrMeta+f");
  await expect(page.getByRole("textbox", { name: "Find" })).toBeFocused();
});

test("a breakpoint stays with its line", async ({ playground, page }) => {
  await playground.write("1\n2");
  await page.keyboard.press("F9");
  await page.keyboard.press("ControlOrMeta+Home");
  await page.keyboard.press("Enter");
  await expect(page.locator(".cm-breakpoint")).toHaveText(["3"]);
  await page.locator(".cm-breakpoint").click();
  await expect(page.locator(".cm-breakpoint")).toHaveCount(0);
});

test("the names coloured as the prelude's are those of the manual", () => {
  const manual = readFileSync(new URL("../../docs/prelude.md", import.meta.url), "utf8");
  expect(PRELUDE).toEqual(new Set(manual.match(/(?<=^### )\w+$/gm)));
});

test("the manual finds a name and an operator, and runs its examples @webkit", async ({
  playground,
  page,
}) => {
  await playground.button("Manual").click();
  const manual = page.getByRole("region", { name: "Manual" });
  const search = manual.getByRole("searchbox");
  await search.fill("!=");
  await expect(manual.getByRole("button", { name: /^Operators The Ten language/ })).toBeVisible();
  await search.fill("explode");
  await search.press("Enter");
  await expect(manual.getByRole("heading", { name: "explode" })).toBeInViewport();
  await playground.button("Contents").click();
  await playground.button("The Ten language").click();
  await playground.button("Try it").first().click();
  await expect(playground.output).toContainText("3! = 6");
});
