// How long the timeline's moves take in the built page, in runs of about 100 million steps.

import { readdirSync, readFileSync } from "node:fs";
import { withSite } from "./page.js";
import { printHead, printRow } from "./table.js";

const FOLDER = "tests/seeking";
const SEEKS = 40;
const PATIENCE = { timeout: 600_000 };

export function seeking() {
  return withSite(async (browser, address) => {
    const moves = ["Slider, median", "Slider, longest", "Last change", "Go over calls"];
    printHead("Milliseconds until the step is shown:", ["Program", "Steps", "Loading", ...moves]);
    for (const name of readdirSync(FOLDER)) {
      const page = await browser.newPage();
      await page.goto(address);
      const figures = await measure(page, readFileSync(`${FOLDER}/${name}`, "utf8"));
      printRow([name, ...figures.map((figure) => Math.round(figure).toLocaleString("en"))]);
      await page.close();
    }
  });
}

/**
 * Each program defines `start` first, and does its work in its third step at the top level.
 * @param {import("playwright-core").Page} page
 * @param {string} source
 */
async function measure(page, source) {
  const button = (/** @type {string} */ name) => page.getByRole("button", { name, exact: true });
  const slider = page.getByRole("slider", { name: "Position in time" });
  await page.getByRole("textbox", { name: "Program" }).fill(source);
  await button("Run").click();
  await page.getByText("Finished").waitFor(PATIENCE);
  const startedAt = performance.now();
  if (await button("Load the timeline").isVisible()) await button("Load the timeline").click();
  await page.getByText(/^End of/).waitFor(PATIENCE);
  const loading = performance.now() - startedAt;

  const steps = Number(await slider.getAttribute("max")) - 1;
  const times = [];
  for (let turn = 1; turn <= SEEKS; turn++) {
    // Steps by the golden ratio fall evenly over the run, in no order.
    const step = Math.floor(((turn * 0.618034) % 1) * steps);
    times.push(await slider.evaluate(actAndTime, step));
  }
  times.sort((a, b) => a - b);

  // The cursor selects the variable that it is in.
  await page.getByRole("textbox", { name: "Program" }).press("Control+Home");
  for (const _ of "def s") await page.keyboard.press("ArrowRight");
  const lastChange = await button("Last change").evaluate(actAndTime, undefined);
  await button("Go over calls").evaluate(actAndTime, undefined);
  await button("Go over calls").evaluate(actAndTime, undefined);
  const over = await button("Go over calls").evaluate(actAndTime, undefined);
  return [steps, loading, times[SEEKS / 2] ?? NaN, times.at(-1) ?? NaN, lastChange, over];
}

/**
 * Runs inside the page. Moves the slider to `step`, or clicks a button, and waits for the arrival.
 * @param {HTMLElement} control
 * @param {number | undefined} step
 * @returns {Promise<number>}
 */
function actAndTime(control, step) {
  const story = document.querySelector(".timeline-story") ?? document.body;
  return new Promise((resolve) => {
    const start = performance.now();
    new MutationObserver(() => {
      if (story.getAttribute("aria-busy") === "false") resolve(performance.now() - start);
    }).observe(story, { attributeFilter: ["aria-busy"] });
    if (step === undefined) control.click();
    else Object.assign(control, { value: step }).dispatchEvent(new Event("input"));
  });
}
