// Playwright drives only its own build of WebKit. To run the same tests in the system's WebKitGTK,
// this folder puts the same page, locators and assertions on top of WebDriver.

import { writeFileSync } from "node:fs";
import * as playwright from "@playwright/test";
import { startDriver } from "./driver.ts";
import { matchers } from "./matchers.ts";
import { WebKitPage } from "./page.ts";

export const expect = playwright.expect.extend(matchers);

export const test = playwright.test.extend({
  page: async ({ baseURL, viewport }, use, test) => {
    const driver = await startDriver();
    try {
      const page = new WebKitPage(driver, baseURL);
      await page.setViewportSize(viewport);
      await use(page);
      if (test.status === "failed")
        writeFileSync(test.outputPath("failure.png"), await page.screenshot());
    } finally {
      await driver.close();
    }
  },
  browser: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    ({}) => Promise.reject(new Error("In WebKit a test has one page")),
    { scope: "worker" },
  ],
});
