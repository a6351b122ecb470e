import { expect, test } from "./support/playground.ts";

test("Output gives a run's warnings, and leads an error with its cause", async ({ playground }) => {
  await playground.run('def x: 1\nshow( x != 2, "a\\nb" )');
  await expect(playground.output).toContainText(/line 2: != is true when.*no escapes.*falsea/s);

  await playground.run('def line: cat( "quit" )\nline = "quit" |? int( line ) < 5');
  await expect(playground.output).toContainText(
    /line 2: = asks whether Strs.*int\( line \) gave udf.*Error: Wrong types \(Udf < Int\)/s,
  );
  await expect(playground.output).not.toContainText("no escapes");
});

test("the library is found by a fix, a completion, a hover and a search", async ({
  playground,
  page,
}) => {
  await playground.run('show( "é", sqrt( 4 ) )');
  await expect(playground.output).toContainText("std:math");
  await playground.button("Require std:math for sqrt").click();
  await expect.poll(() => playground.text()).toContain('def { sqrt: .sqrt }: require"std:math"\n');

  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.type("\nhypo");
  await playground.completions.filter({ hasText: "hypot" }).click();
  await page.keyboard.press("F1");
  await expect(page.locator(".name-card")).toContainText("The distance from the origin");
  await page.keyboard.insertText("( 3, 4 ) => 5.0");
  await playground.run();
  await expect(playground.output).toHaveText("é2.0");

  await playground.button("Manual").click();
  const search = page.getByRole("searchbox", { name: "Search the manual" });
  await search.fill("square root");
  await expect(page.locator(".manual-match").first()).toContainText("sqrt");
  await search.fill("Python JavaScript Lua");
  await search.press("Enter");
  await page
    .getByRole("row", { name: /Recursion/ })
    .getByRole("button", { name: "Try it" })
    .click();
  await expect(playground.output).toHaveText("120");
});
