// Playwright drives only its own build of Firefox, so this uses Puppeteer for the installed one.

import puppeteer from "puppeteer-core";
import { findProgram } from "./support/browsers.ts";
import { DEEP_AND_HOT, DEEP_AND_HOT_OUTPUT } from "./support/hot.ts";
import { expect, test } from "./support/playground.ts";

test("the main flow in Firefox", async ({ site }) => {
  test.setTimeout(180_000);
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: findProgram("FIREFOX", ["firefox-esr", "firefox"]),
    timeout: 90_000,
  });
  try {
    const page = await browser.newPage();
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    const shows = (name, text) =>
      expect
        .poll(() =>
          page.evaluate(
            (name) => document.querySelector(`[aria-label="${name}"]`)?.textContent,
            name,
          ),
        )
        .toContain(text);
    const press = (name) => page.click(`::-p-xpath(//button[normalize-space()="${name}"])`);
    async function start(source) {
      await page.focus('[aria-label="Program"]');
      await page.keyboard.down("Control");
      await page.keyboard.press("a");
      await page.keyboard.up("Control");
      await page.keyboard.press("Backspace");
      await page.keyboard.type(source);
      await press("Run");
    }

    await page.setViewport({ width: 1360, height: 860 });
    await page.goto(site.url);
    await shows("Output", "a is { .x: 1, .y: 2 }");
    await shows("Heap", ".x");

    await start("1 / 0");
    await shows("Output", "Division by zero");
    await page.waitForSelector(".cm-lintRange-error");

    await start("def r: { .fox: 6 }, each( rand, dec )");
    await shows("State", "Running");
    await press("Stop");
    await shows("State", "Stopped");
    await shows("Heap", "fox");
    await page.type('[aria-label="REPL"]', "r.fox * 111\n");
    await shows("Output", "666");

    await start(DEEP_AND_HOT);
    await shows("Output", DEEP_AND_HOT_OUTPUT);
    await press("Bytecode");
    await shows("Heap", "(hot)");

    await start('show( "Hi ", input() )');
    await shows("State", "Waiting");
    await page.keyboard.type("Ann\n");
    await shows("Output", "Hi Ann");

    await press("Share");
    const link = await page.evaluate(() => location.href);
    await page.goto("about:blank");
    await page.goto(link);
    await shows("Output", "Hi Ann");
    expect(faults).toEqual([]);
  } finally {
    await browser.close();
  }
});
