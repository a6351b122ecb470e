// The compiled tier in the page. web/tests/jit.test.js compares it with the interpreter.

import { DEEP_AND_HOT, DEEP_AND_HOT_OUTPUT } from "./support/hot.ts";
import { expect, test } from "./support/playground.ts";

test("compiled code recurses to the limit, and yields from there @webkit", async ({
  playground,
  page,
}) => {
  await playground.run(DEEP_AND_HOT);
  await expect(playground.output).toHaveText(DEEP_AND_HOT_OUTPUT);
  await page.getByRole("tab", { name: "Bytecode" }).click();
  await expect(playground.heap).toContainText("down, line 1 (hot)");
});

test("an endless compiled loop stops, and shows its Wasm", async ({ playground, page }) => {
  await playground.start(`def p: { .x: 0 }
when again(): do set p.x: p.x + 1, p.x = 200000 &? show( "hot" ) for sig again: () in sig again: ()`);
  await expect(playground.output).toHaveText("hot");
  await playground.button("Stop").click();
  await expect(playground.status).toHaveText("Stopped");
  await page.getByRole("tab", { name: "Bytecode" }).click();
  await expect(playground.heap).toContainText("was hot, and ran as the Wasm below");
  await expect(playground.heap).toContainText("guessed: the record's index");
  await expect(playground.heap).toContainText("i32.add");
});

test("the Bytecode view says why hot code stayed with the interpreter", async ({
  playground,
  page,
}) => {
  const variables = Array.from({ length: 260 }, (_, n) => `def ( a${n}, b${n} ): ( n, n )`);
  await playground.run(
    `def n: 1, ${variables.join(", ")}, each( irange( 0, 100000 ), [ i ] i + n )`,
  );
  await expect(playground.status).toContainText("Finished");
  await page.getByRole("tab", { name: "Bytecode" }).click();
  await expect(playground.heap).toContainText(
    "stays with the interpreter: it has too many variables",
  );
});
