import { readFileSync } from "node:fs";
import { encodeLink } from "../../www/src/model/link.ts";
import { script } from "../../www/src/model/program.ts";
import { expect, openPlayground, test } from "./support/playground.ts";
import { blockStorage } from "./support/storage.ts";

const link = `./#${encodeLink({ program: script("` linked") })}`;

const storedTexts = (page) =>
  page.evaluate(() =>
    Object.keys(localStorage)
      .filter((key) => key.startsWith("ten.draft."))
      .map((key) => JSON.parse(localStorage[key]).files[0].text)
      .sort(),
  );

test("typing is there after an instant reload, and in a new tab", async ({
  playground,
  page,
  context,
}) => {
  await playground.write("` mine");
  await page.reload();
  await expect(playground.program).toHaveText("` mine");
  await expect((await openPlayground(await context.newPage())).program).toHaveText("` mine");
});

test("a draft of version 1 still opens @webkit", async ({ playground, page }) => {
  const sample = JSON.parse(
    readFileSync(new URL("samples/draft-v1.json", import.meta.url), "utf8"),
  );
  await page.evaluate(
    (entries) => Object.assign(localStorage, entries, { "ten.draft.bad": "{" }),
    sample,
  );
  await page.reload();
  await playground.run();
  await expect(playground.output).toHaveText("👋 世界, Zoë");
});

test("an example or a link neither destroys a draft nor hides behind one @webkit", async ({
  playground,
  page,
}) => {
  await playground.write("` mine");
  await playground.choose("Examples", "Hello");
  await playground.button("Go back to it").click();
  await expect(playground.program).toHaveText("` mine");

  await page.goto(link);
  await expect(playground.program).toHaveText("` linked");
  await page.reload();
  await expect(playground.program).toHaveText("` linked");
  await playground.write("` linked, and edited");
  await page.reload();
  await expect(playground.program).toHaveText("` linked, and edited");
  await playground.choose("Drafts", /^mine/);
  await expect(playground.program).toHaveText("` mine");
  expect(await storedTexts(page)).toEqual(["` linked, and edited", "` mine"]);
});

test("two tabs on one draft end with one each", async ({ playground, page, context }) => {
  await playground.write("` common");
  await expect.poll(() => storedTexts(page)).toEqual(["` common"]);
  const second = await openPlayground(await context.newPage());
  await second.write("` second");
  await playground.write("` first");
  await expect.poll(() => storedTexts(page)).toEqual(["` first", "` second"]);
  await Promise.all([page.reload(), second.page.reload()]);
  await expect(playground.program).toHaveText("` first");
  await expect(second.program).toHaveText("` second");
});

test("a deleted draft can be brought back", async ({ playground, page }) => {
  await playground.write("` mine");
  await playground.choose("Drafts", "New program");
  await playground.choose("Drafts", "Delete the draft mine");
  expect(await storedTexts(page)).toEqual([]);
  await playground.button("Undo").click();
  expect(await storedTexts(page)).toEqual(["` mine"]);
});

test("full storage is reported until there is room @webkit", async ({ playground, page }) => {
  await page.evaluate(() => {
    for (let size = 1 << 23; size >= 1; size >>= 1) {
      try {
        localStorage.setItem("filler", (localStorage.getItem("filler") ?? "") + "x".repeat(size));
      } catch {}
    }
  });
  await playground.write("` no room");
  await expect(page.getByRole("alert")).toContainText("storage is full");
  await page.evaluate(() => localStorage.clear());
  await playground.write("` room");
  await expect(page.getByRole("alert")).toHaveCount(0);
  expect(await storedTexts(page)).toEqual(["` room"]);
});

test("blocked storage is reported, and drafts last as long as the page", async ({
  playground,
  page,
}) => {
  await page.addInitScript(blockStorage);
  await page.reload();
  await playground.run('show( "works" )');
  await expect(playground.output).toHaveText("works");
  await expect(page.getByRole("alert")).toContainText("storage is blocked");
  await playground.choose("Examples", "Hello");
  await playground.choose("Drafts", /^show/);
  await expect(playground.program).toHaveText('show( "works" )');
});
