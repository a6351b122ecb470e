// The time that a program takes in the built page, beside its time under Node.

import { readFileSync } from "node:fs";
import { cost, emptyProgram, medians, programPath } from "./measure.js";
import { programs, runners } from "./programs.js";
import { speedFolders } from "./speed.js";
import { printComparison } from "./table.js";

/** @param {import("./main.js").Settings} settings */
export async function page({ runs, only }) {
  const chosen = programs(speedFolders, only);
  const empty = emptyProgram();
  await withSite(async (browser, address) => {
    const returning = await visitOnce(browser, address);
    await printComparison({
      title: "Elapsed time from start to last output, in milliseconds:",
      contenders: ["Page", "First visit", "Node"],
      pairs: [
        [0, 2],
        [1, 2],
      ],
      programs: chosen,
      measure: (program) =>
        medians(runs, [
          async () => timeInPage(await returning.newPage(), address, program),
          async () =>
            timeInPage(await browser.newPage({ serviceWorkers: "block" }), address, program),
          async () => {
            const full = await cost(runners.wasm(program.path), program.output);
            return (full.elapsed - (await cost(runners.wasm(empty), "")).elapsed) * 1000;
          },
        ]),
    });
  });
}

/**
 * Serves the built site, and opens Chromium.
 * @param {(browser: import("playwright-core").Browser, address: string) => Promise<void>} visit
 */
export async function withSite(visit) {
  const [{ chromium }, { preview }] = await Promise.all([
    import("playwright-core"),
    import("vite"),
  ]);
  const executablePath = programPath("chromium", "CHROMIUM");
  const browser = await chromium.launch({ executablePath });
  const server = await preview({ root: "www", preview: { host: "127.0.0.1", port: 0 } });
  const address = server.resolvedUrls?.local[0] ?? "";
  try {
    await visit(browser, address);
  } finally {
    await browser.close();
    await server.close();
  }
}

/**
 * A browser profile that has the site's offline copy, and no drafts.
 * @param {import("playwright-core").Browser} browser
 * @param {string} address
 */
async function visitOnce(browser, address) {
  const profile = await browser.newContext();
  await profile.addInitScript(() => localStorage.clear());
  const page = await profile.newPage();
  await page.goto(address);
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  await page.close();
  return profile;
}

/**
 * From pressing Run in a newly opened page until the whole expected output shows.
 * @param {import("playwright-core").Page} page
 * @param {string} address
 * @param {import("./programs.js").Program} program
 */
async function timeInPage(page, address, { path, output }) {
  try {
    await page.goto(address, { waitUntil: "networkidle" });
    await page.getByRole("textbox", { name: "Program" }).fill(readFileSync(`${path}.ten`, "utf8"));
    const log = await page.getByRole("log", { name: "Output" }).elementHandle();
    const run = page.getByRole("button", { name: "Run", exact: true });
    await run.click({ trial: true });
    return await run.evaluate(clickAndTime, { log, output });
  } finally {
    await page.close();
  }
}

/**
 * Runs inside the page, so that talking to the browser is not timed.
 * @param {HTMLElement} button
 * @param {{ log: Element | null, output: string }} expected
 * @returns {Promise<number>}
 */
function clickAndTime(button, { log, output }) {
  return new Promise((resolve, reject) => {
    const start = performance.now();
    new MutationObserver(() => {
      if (log?.textContent?.includes(output.trim())) resolve(performance.now() - start);
    }).observe(document.body, { subtree: true, childList: true, characterData: true });
    setTimeout(() => reject(new Error(`the page printed\n${log?.textContent}`)), 60_000);
    button.click();
  });
}
