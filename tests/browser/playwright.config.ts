import { defineConfig } from "@playwright/test";
import { findProgram } from "./support/browsers.ts";

export default defineConfig({
  testDir: ".",
  outputDir: "../../target/browser-tests",
  workers: 1,
  timeout: 60_000,
  expect: { timeout: 15_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  use: {
    viewport: { width: 1360, height: 860 },
    // The offline tests turn this on. Elsewhere it would only fetch the whole site for each test.
    serviceWorkers: "block",
    launchOptions: {
      executablePath: findProgram("CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]),
    },
  },
});
