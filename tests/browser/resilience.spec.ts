/** The page under translators, input methods, old browsers, bad hosts and new releases. */

import { cpSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { encodeLink } from "../../www/src/model/link.ts";
import { script } from "../../www/src/model/program.ts";
import { visitEveryPart } from "./support/parts.ts";
import { expect, openPlayground, test } from "./support/playground.ts";
import { release } from "./support/release.ts";
import { builtSite, serve } from "./support/server.ts";
import { blockStorage } from "./support/storage.ts";

/** As Chrome's does, it swaps each text for `font` elements, now and whenever more appears. */
function translateToCapitals() {
  function translate() {
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    const texts = [];
    while (walker.nextNode()) texts.push(walker.currentNode);
    for (const text of texts) {
      const parent = text.parentElement;
      const isLeft =
        parent.closest("[translate]")?.matches("[translate=no]") || parent.closest("font");
      if (isLeft || text.data.trim() === "") continue;
      const [outer, inner] = [0, 1].map(() => document.createElement("font"));
      outer.appendChild(inner).append(text.data.toUpperCase());
      parent.insertBefore(outer, text);
      text.remove();
    }
  }
  translate();
  setInterval(translate, 50);
}

/** The translated texts that are set in the code font, drawn in a picture, or the program's own. */
function translatedCode() {
  return [...document.querySelectorAll("font > font")]
    .filter(
      (it) =>
        /QUOKKA|WOMBAT|NUMBAT|MAIN\.TEN/.test(it.textContent) ||
        it.closest("svg") ||
        getComputedStyle(it).fontFamily.includes("Mono"),
    )
    .map((it) => `${it.parentElement.parentElement.cloneNode().outerHTML}: ${it.textContent}`);
}

test("translated prose keeps updating, and code is not translated", async ({
  playground,
  page,
}) => {
  const position = page.locator(".timeline-position");
  await expect(position).toContainText("End of");
  await page.evaluate(translateToCapitals);
  await expect(playground.status).toHaveText(/^FINISHED IN \d+ MS$/);
  await playground.write('def quokka: { .wombat: "numbat" }\nshow( "shown" )\nquokka.wombat / 0');
  await page.keyboard.press("ControlOrMeta+Enter");
  await expect(playground.status).toHaveText("FAILED");
  await expect(playground.output).toContainText(/shown.*Error: Wrong types/s);
  await expect(page.getByRole("tab", { name: /main/ })).toHaveText("main.ten");
  for (const step of [3, 2]) {
    await page.locator(".timeline-back").click();
    await expect(position).toHaveText(`STEP ${step} OF 3`);
  }
  await expect(page.locator(".timeline-story")).toContainText("quokka IS NOW");
  await page
    .getByRole("option", { name: /quokka/ })
    .first()
    .click();
  await playground.button("Pin").or(playground.button("PIN")).first().click();
  await visitEveryPart(page, async () =>
    expect.soft(await page.evaluate(translatedCode)).toEqual([]),
  );
});

test("the Enter that ends a composition in Safari sends nothing", async ({ playground, page }) => {
  async function compose(name) {
    const field = page.getByRole("textbox", { name, exact: true });
    await field.fill("世界");
    await field.dispatchEvent("keydown", { key: "Enter", keyCode: 229, bubbles: true });
    await expect(field).toHaveValue("世界");
  }
  await compose("REPL");
  await playground.start("input()");
  await compose("Input");
  await playground.button("New file").click();
  await compose("File name");
});

test("a page that cannot start says why, and what to do", async ({ page, browser, site }) => {
  const alert = page.getByRole("alert");
  await page.goto(pathToFileURL(join(builtSite, "index.html")).href);
  await expect(alert).toContainText(/opened as a file.*http\.server/);
  for (const [files, respond, message] of [
    [
      "*.js",
      (route) => route.fulfill({ contentType: "text/plain", body: "" }),
      /MIME type \(text\/plain/,
    ],
    ["*.css", (route) => route.fulfill({ status: 404 }), /\.css could not be loaded.*404/],
    ["*.js", (route) => route.abort(), /Check your connection/],
    [
      "*.js",
      (route) => route.fulfill({ contentType: "text/javascript", body: "f(" }),
      /script failed/,
    ],
  ] as const) {
    await page.route(`**/${files}`, respond);
    await page.goto("./");
    await expect(alert).toContainText(message);
    await page.unrouteAll();
  }
  await page.addInitScript("delete Array.prototype.toSorted");
  await page.goto("./");
  await expect(alert).toContainText(/too old.*Safari 16\.4/);

  const plain = await browser.newPage({ javaScriptEnabled: false });
  await plain.goto(site.url);
  expect(await plain.locator("body").innerText()).toContain("needs JavaScript");
  await plain.close();
});

for (const query of ["", "?embed"]) {
  test(`the page "${query}" outlives a release, with its text and undo history`, async ({
    page,
  }, testInfo) => {
    const folder = testInfo.outputPath("site");
    cpSync(builtSite, folder, { recursive: true });
    const site = await serve(folder);
    if (query) await page.addInitScript(blockStorage);
    const link = encodeLink({ program: script("show( 1 )") });
    const playground = await openPlayground(page, `${site.url}${query}#${link}`);
    await playground.run("def mine: { .x: 1 }");
    release(folder);
    await page.getByRole("tab", { name: "Memory" }).click();
    await expect(page).toHaveTitle(/^Next/);
    await expect(page.getByRole("tabpanel", { name: "Memory" })).toContainText("bytes");
    await expect(playground.program).toHaveText("def mine: { .x: 1 }");
    await playground.program.press("ControlOrMeta+z");
    await expect(playground.program).toHaveText("show( 1 )");
    site.close();
  });
}

test.describe("on a phone", () => {
  test.use({ viewport: { width: 844, height: 390 }, hasTouch: true, isMobile: true });

  test("no field makes iOS zoom, and any file can be picked", async ({ playground, page }) => {
    await playground.start("input()");
    await playground.button("Input").click();
    await playground.button("Manual").click();
    await page.getByRole("searchbox").waitFor();
    await playground.share();
    const fields = page.locator("input, textarea, select, [contenteditable=true]");
    const sizes = await fields.evaluateAll((all) =>
      all.map((it) => Number.parseFloat(getComputedStyle(it).fontSize)),
    );
    expect(sizes.length).toBeGreaterThan(5);
    expect(Math.min(...sizes)).toBe(16);
    await expect(page.locator("input[accept]")).toHaveCount(0);
  });
});
