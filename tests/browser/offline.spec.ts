import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, openPlayground, test } from "./support/playground.ts";
import { release } from "./support/release.ts";
import { builtSite, serve } from "./support/server.ts";

const keptOffline = (page) => page.waitForFunction(() => navigator.serviceWorker.controller);

test("a first visit fetches at most 1,110 kB gzipped, all from the site", async ({ page }) => {
  const site = await serve();
  const elsewhere = [];
  page.on(
    "request",
    (request) => request.url().startsWith(site.url) || elsewhere.push(request.url()),
  );
  const playground = await openPlayground(page, site.url);
  await expect(playground.status).toContainText("Finished");
  await playground.run("show( 1 + nil )");
  await expect(playground.output).toContainText("Wrong types");
  await playground.run(`def counter: fiber[] yield( { .first: 1 } )
def made: cont( counter, {} )
show( made.first, N )`);
  await expect(playground.heap.getByRole("listbox")).toContainText("first");
  await playground.button("Step back").click();
  await expect(playground.status).toHaveText("At an earlier step");
  await page.waitForLoadState("networkidle");
  site.close();
  const sizes = [...new Set(site.requests)].map(
    (path) => gzipSync(readFileSync(join(builtSite, path === "/" ? "index.html" : path))).length,
  );
  const total = sizes.reduce((sum, size) => sum + size);
  console.log(`A first visit fetched: ${(total / 1000).toFixed(1)} kB gzipped`);
  expect(total).toBeLessThanOrEqual(1_110_000);
  expect(elsewhere).toEqual([]);
});

test("the content security policy keeps inline scripts from running", async ({ page }) => {
  await page.goto("./");
  const ran = await page.evaluate(() => {
    document.head.appendChild(document.createElement("script")).text = "window.ran = true";
    return window.ran;
  });
  expect(ran).toBeUndefined();
});

test.describe("with its service worker", () => {
  test.use({ serviceWorkers: "allow" });

  test("the site works with its host gone, even parts that were never opened", async ({ page }) => {
    const site = await serve();
    const playground = await openPlayground(page, site.url);
    await keptOffline(page);
    site.close();
    await page.reload();
    await playground.run('show( (require"std:cells").pack ), 1 / 0');
    await expect(playground.output).toContainText("<Cls>Error: Division by zero");
    await playground.button("Manual").click();
    await expect(playground.button("The prelude")).toBeVisible();
    await page.goto(`${site.url}?embed`);
    await expect(playground.output).toContainText("a is");
  });

  test("an update is taken whole, when the user asks", async ({ page }, testInfo) => {
    const folder = testInfo.outputPath("site");
    cpSync(builtSite, folder, { recursive: true });
    const site = await serve(folder);
    const playground = await openPlayground(page, site.url);
    await keptOffline(page);
    release(folder);
    const releasesLoaded = () =>
      page.evaluate(() => {
        const assets = performance
          .getEntriesByType("resource")
          .filter(({ name }) => name.includes("/assets/"));
        return [...new Set(assets.map(({ name }) => (name.includes("/next-") ? "next" : "first")))];
      });

    await page.reload();
    await expect(page.getByText("A new version")).toBeVisible();
    await playground.button("Manual").click();
    await expect(playground.button("The prelude")).toBeVisible();
    await playground.run('show( "kept" )');
    expect(await releasesLoaded()).toEqual(["first"]);

    await playground.button("Reload").click();
    await expect(page).toHaveTitle(/^Next/);
    await playground.run();
    await expect(playground.output).toHaveText("kept");
    expect(await releasesLoaded()).toEqual(["next"]);
    site.close();
  });
});
