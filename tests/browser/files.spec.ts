import { readFileSync } from "node:fs";
import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "./support/playground.ts";

const pick = (page, files) =>
  page.locator("input[type=file]").setInputFiles(
    Object.entries(files).map(([name, contents]) => ({
      name,
      mimeType: "text/plain",
      buffer: Buffer.from(contents),
    })),
  );

async function downloaded(playground, item) {
  const [download] = await Promise.all([
    playground.page.waitForEvent("download"),
    playground.choose("File", item),
  ]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

test("tabs are modules, and an error leads to the right one @webkit", async ({
  playground,
  page,
}) => {
  await playground.write('show( require"pro:notes" ), (require"pro:lib/maths").fail()');
  await playground.addFile("lib/maths", "def export.fail: [] 1 / 0");
  await playground.addFile("notes.txt", "plain text");
  await playground.run();
  await expect(playground.output).toContainText(/plain text.*lib\/maths.ten:1/s);
  await playground.button("Go to source").click();
  await expect(page.getByRole("tab", { name: "lib/maths.ten", selected: true })).toBeVisible();
  await expect(page.locator(".cm-lintRange-error").first()).toBeVisible();
});

test("a completion that is due in one file leaves the next alone", async ({ playground, page }) => {
  await playground.addFile("notes.txt", "plain text");
  await page.getByRole("tab", { name: "main.ten" }).click();
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(60_000);
  await playground.write("fol");
  await page.getByRole("tab", { name: "notes.txt" }).click();
  await page.clock.runFor(1000);
  await expect(playground.program).toHaveText("plain text");
  await expect(playground.completions).toHaveCount(0);
});

test("a problem's tooltip goes with its file", async ({ playground, page }) => {
  await playground.addFile("notes.txt", "plain text");
  await page.getByRole("tab", { name: "main.ten" }).click();
  await playground.write("$");
  await page.locator(".cm-lint-marker").hover();
  await expect(page.locator(".cm-tooltip-lint")).toBeVisible();
  await page.getByRole("tab", { name: "main.ten" }).press("ArrowRight");
  await expect(playground.program).toHaveText("plain text");
  await playground.output.hover();
  await expect(page.locator(".cm-tooltip-lint")).toHaveCount(0);
});

test("each file keeps its undo history, and the editor its focus @webkit", async ({
  playground,
  page,
}) => {
  await playground.addFile("extra", "1");
  await page.getByRole("tab", { name: "main.ten" }).click();
  await playground.write('require"pro:extra"');
  await page.keyboard.press("F12");
  await expect(playground.program).toHaveText("1");
  await expect(playground.program).toBeFocused();
  await page.keyboard.press("ControlOrMeta+z");
  await expect(playground.program).toHaveText("");
});

test("a taken name is refused, and a removed file can come back", async ({ playground, page }) => {
  await playground.addFile("extra", "` precious");
  await playground.choose("File", "Rename");
  await page.keyboard.type("main\n");
  await expect(page.getByRole("alert")).toContainText("already a file called main.ten");
  await page.keyboard.press("Escape");
  await playground.choose("File", "Remove");
  await expect(page.getByRole("tab", { name: "extra.ten" })).toHaveCount(0);
  await playground.button("Undo").click();
  await expect(playground.program).toHaveText("` precious");
});

test("a file gives one result, however it was saved @webkit", async ({ playground, page }) => {
  const source = '` a comment\ndef a: "é世😀\nshow( a, blen( a ) )\n';
  const littleEndian = Buffer.from(`\ufeff${source.replaceAll("\n", "\r\n")}`, "utf16le");
  const forms = {
    "bom.ten": `\ufeff${source}`,
    "crlf.ten": source.replaceAll("\n", "\r\n"),
    "cr.ten": source.replaceAll("\n", "\r"),
    "unended.ten": source.trimEnd(),
    "little.ten": littleEndian,
    "big.ten": Buffer.from(littleEndian).swap16(),
  };
  for (const [name, contents] of Object.entries(forms)) {
    await pick(page, { [name]: contents });
    await expect(page.getByRole("tab", { name })).toBeVisible();
    expect((await playground.text()).trimEnd()).toBe(source.trimEnd());
    await playground.run();
    await expect(playground.output).toHaveText("é世😀9");
  }
});

test("an extension may be in capitals", async ({ playground, page }) => {
  await pick(page, { "data.JSON": "[7]", "main.TEN": 'show( require"pro:data.json" )' });
  await expect(page.getByRole("tab", { name: "data.json" })).toBeVisible();
  await playground.run();
  await expect(playground.output).toHaveText("[7]");
});

test("CRLF inside a long quote is kept", async ({ playground, page }) => {
  await pick(page, { "long.ten": '` a "| here opens nothing\r\nshow( blen"|a\r\nb|" )\r\n' });
  await expect(page.getByRole("tab", { name: "long.ten" })).toBeVisible();
  await playground.run();
  await expect(playground.output).toHaveText("4");
});

test("a legacy code page is named, and nothing is opened", async ({ playground, page }) => {
  const before = await playground.text();
  await pick(page, { "good.ten": "1", "old.ten": Buffer.from('show"café"', "latin1") });
  await expect(page.getByRole("alert")).toContainText(/old\.ten.*UTF-8/);
  expect(await playground.text()).toBe(before);
});

test("dropped files open with their script first, and download as they were", async ({
  playground,
  page,
}) => {
  const files = {
    "helper.ten": "def export.n: 7\n",
    "start.ten": 'show( (require"pro:helper").n )\n',
  };
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
    return transfer;
  }, files);
  await playground.program.dispatchEvent("drop", { dataTransfer });
  await expect(page.getByRole("tablist", { name: "Files" }).getByRole("tab")).toHaveText([
    "start.ten",
    "helper.ten",
  ]);
  await playground.run();
  await expect(playground.output).toHaveText("7");

  const one = await downloaded(playground, "Download start.ten");
  expect([one.name, String(one.bytes)]).toEqual(["start.ten", files["start.ten"]]);
  const all = Object.entries(unzipSync((await downloaded(playground, "Download all")).bytes));
  expect(Object.fromEntries(all.map(([name, bytes]) => [name, strFromU8(bytes)]))).toEqual(files);
});

test("a file that the program requires joins it", async ({ playground, page }) => {
  await playground.write('show( (require"pro:helper").n )');
  await pick(page, { "helper.ten": "def export.n: 8" });
  await expect(page.getByRole("tab", { name: "helper.ten" })).toBeVisible();
  await playground.run();
  await expect(playground.output).toHaveText("8");
});
