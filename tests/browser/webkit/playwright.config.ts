import { defineConfig } from "@playwright/test";
import chromium from "../playwright.config.ts";

// For `support/playground.ts`, which picks the fixtures.
process.env.TEN_BROWSER = "webkit";

export default defineConfig(chromium, {
  testDir: "..",
  outputDir: "../../../target/webkit-tests",
  grep: /@webkit/,
});
