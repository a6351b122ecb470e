/** Nothing that the user makes is lost: by history, by the page's own actions, or on its way out and back. */

import { readFileSync } from "node:fs";
import { strToU8, zipSync } from "fflate";
import { readArchive, writeArchive } from "../../www/src/features/files/archive.ts";
import { encodeLink } from "../../www/src/model/link.ts";
import { script } from "../../www/src/model/program.ts";
import { expect, openPlayground, test } from "./support/playground.ts";

const linkTo = (source) => `./#${encodeLink({ program: script(source) })}`;

async function downloadOf(page, act) {
  const [download] = await Promise.all([page.waitForEvent("download"), act()]);
  const buffer = readFileSync(await download.path());
  return { name: download.suggestedFilename(), mimeType: "", buffer };
}

const pick = (page, file) => page.locator("input[type=file]").first().setInputFiles(file);

test("Back and Forward restore what each entry held, undo history and all", async ({
  playground,
  page,
}) => {
  await page.goto(linkTo("` first"));
  await expect(playground.program).toHaveText("` first");
  await playground.write("` mine");
  await page.goto(`${linkTo("` second")}).`);
  await expect(playground.program).toHaveText("` second");
  await playground.write("` second, edited");
  await page.goto(linkTo("` third"));
  await expect(page.getByText("Opened the link.")).toBeVisible();
  for (const text of ["` second, edited", "` mine", "def point"]) {
    await page.goBack();
    await expect(playground.program).toContainText(text);
    expect(await page.getByText("Opened the link.").count()).toBe(0);
  }
  await page.goForward();
  await expect(playground.program).toHaveText("` mine");
  await playground.program.press("ControlOrMeta+z");
  await expect(playground.program).toHaveText("` first");
});

test("an undo history outlasts Rename, Remove, an example and a reload", async ({
  playground,
  page,
}) => {
  await playground.addFile("extra", "` typed");
  await playground.choose("File", "Rename");
  await page.keyboard.type("renamed\n");
  await playground.choose("File", "Remove");
  await playground.button("Undo").click();
  await playground.choose("Examples", "Hello");
  await playground.button("Go back to it").click();
  await page.getByRole("textbox", { name: "REPL" }).fill("unsent");
  await page.reload();
  await expect(page.getByRole("textbox", { name: "REPL" })).toHaveValue("unsent");
  await page.getByRole("tab", { name: "renamed.ten" }).click();
  await expect(playground.program).toHaveText("` typed");
  await playground.program.press("ControlOrMeta+z");
  await expect(playground.program).toHaveText("");
});

test("a zip and a picture open again as the program that they came from", async ({
  playground,
  page,
}) => {
  await playground.addFile("lib/start", 'def kept: { .a: 1 }, show( "世界", input() )');
  await playground.choose("File", "Make this the main file");
  await playground.button("Input").click();
  await page.getByRole("textbox", { name: "Prepared input" }).fill("!");
  await playground.run();
  const saved = [
    await downloadOf(page, () => playground.choose("File", "zip")),
    await downloadOf(page, () => page.getByRole("button", { name: /SVG/ }).click()),
    await downloadOf(page, () => page.getByRole("button", { name: /PNG/ }).click()),
  ];
  for (const file of saved) {
    await playground.choose("Drafts", "New program");
    await pick(page, file);
    await expect(page.getByRole("tab", { name: "lib/start.ten", selected: true })).toBeVisible();
    await playground.run();
    await expect(playground.output).toHaveText("世界!");
  }
});

test("zips keep odd names, shed a folder's litter, and are refused when damaged or huge", () => {
  const names = ["7", "../up.ten", "_/up.ten", ".hidden", '{"ten":1,é'];
  const zip = writeArchive({ files: names.map((name) => ({ name, text: name })), input: "" });
  const texts = ({ files }) =>
    files.map(({ name, bytes }) => [name, new TextDecoder().decode(bytes)]);
  expect(texts(readArchive(zip))).toEqual(names.map((name) => [name, name]));
  const [a, junk] = [strToU8("a"), new Uint8Array(9)];
  const folder = {
    "p/": {},
    "p\\lib\\a.ten": a,
    "p/main.ten": a,
    "p/.DS_Store": junk,
    "__MACOSX/p/x": junk,
  };
  expect(texts(readArchive(zipSync(folder)))).toEqual([
    ["lib/a.ten", "a"],
    ["main.ten", "a"],
  ]);
  expect(() => readArchive(zip.subarray(0, 60))).toThrow("damaged");
  expect(() => readArchive(zipSync({ big: new Uint8Array(17 << 20) }, { level: 1 }))).toThrow(
    "16 MiB",
  );
});

test("drafts and progress go to another browser in one file, and replace nothing", async ({
  playground,
  page,
  browser,
  site,
}) => {
  await page.evaluate(() => {
    navigator.storage.persist = async () => !++window.asked;
    window.asked = 0;
  });
  const sample = readFileSync(new URL("samples/backup-v1.json", import.meta.url));
  await playground.write("` mine");
  await page.keyboard.press("ControlOrMeta+s");
  await expect(page.getByText("Saved in Drafts")).toBeVisible();
  expect(await page.evaluate(() => window.asked)).toBe(1);
  await pick(page, { name: "cut.json", mimeType: "", buffer: sample.subarray(0, -9) });
  await expect(page.getByRole("alert")).toContainText("nothing was imported");
  await pick(page, { name: "old.json", mimeType: "", buffer: sample });
  await expect(page.getByText("Imported 1 new draft, and progress in 1 lesson")).toBeVisible();
  await playground.button("Drafts").click();
  await expect(page.getByRole("dialog")).toContainText("at risk");
  const backup = await downloadOf(page, () =>
    page.getByRole("button", { name: "Export drafts" }).click(),
  );

  const other = await openPlayground(await browser.newPage(), site.url);
  await other.page.evaluate(() => {
    const files = [{ name: "main.ten", text: "` theirs" }];
    localStorage["ten.draft.sample"] = JSON.stringify({ version: 1, files });
  });
  for (const count of [2, 0]) {
    const chooser = other.page.waitForEvent("filechooser");
    await other.choose("Drafts", "Import");
    await (await chooser).setFiles(backup);
    await expect(other.page.getByText(`Imported ${count} new drafts`)).toBeVisible();
  }
  const chooser = other.page.waitForEvent("filechooser");
  await other.choose("Drafts", "Import");
  await (await chooser).setFiles({ name: "empty.json", mimeType: "", buffer: Buffer.of() });
  await expect(other.page.getByRole("alert")).toContainText("not a file of drafts");
  const stored = await other.page.evaluate(() => ({ ...localStorage }));
  const { solved, draft } = JSON.parse(stored["ten.lesson.hello"]);
  expect([solved, JSON.parse(stored[`ten.draft.${draft}`]).input]).toEqual([true, "Zoë\n"]);
  expect(stored["ten.draft.sample"]).toContain("theirs");
  await other.page.close();
});

test("a printout has the whole program, output and lesson", async ({ playground, page }) => {
  await playground.button("Lessons").click();
  await page.getByRole("region", { name: "Lesson" }).getByRole("link").first().click();
  const lesson = await page.locator(".lesson-text p").first().innerText();
  await playground.run(
    Array.from({ length: 400 }, (_, line) => `show( "line ${line}", N )`).join("\n"),
  );
  await playground.addFile("extra", "` the module");
  await page.emulateMedia({ media: "print", colorScheme: "dark" });
  await expect(playground.program).toBeHidden();
  const printed = await page.locator("body").innerText();
  for (const text of [lesson, 'show( "line 399", N )', "` the module", "line 398\nline 399"])
    expect(printed).toContain(text);
  await expect(page.locator("body")).toHaveCSS("color", "rgb(31, 35, 40)");
  const isClipped = (log) => log.scrollHeight > log.clientHeight;
  expect(await page.locator(".printout .output").evaluate(isClipped)).toBe(false);
});
