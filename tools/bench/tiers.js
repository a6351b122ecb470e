// Compiled code beside the interpreter in each engine, once the engine has optimised the runtime itself.

import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { median, programPath } from "./measure.js";
import { programs } from "./programs.js";
import { tierFolders } from "./speed.js";
import { printComparison } from "./table.js";

/** @param {import("./main.js").Settings} settings */
export async function tiers({ runs, only }) {
  const [{ launch }, { preview }] = await Promise.all([import("puppeteer-core"), import("vite")]);
  const server = await preview({
    configFile: false,
    build: { outDir: resolve("web") },
    preview: { host: "127.0.0.1", port: 0 },
  });
  const address = server.resolvedUrls?.local[0] ?? "";
  const args = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
  const browsers = [
    await launch({ executablePath: programPath("chromium", "CHROMIUM"), args }),
    await launch({ executablePath: programPath("firefox", "FIREFOX"), browser: "firefox" }),
  ];
  try {
    const pages = await Promise.all(browsers.map((browser) => browser.newPage()));
    for (const page of pages) await page.goto(`${address}pkg/ten.js`);
    const folder = pathToFileURL("web/").href;
    const { initSync } = await import(`${folder}pkg/ten.js`);
    initSync({ module: readFileSync("web/pkg/ten_bg.wasm") });

    const engines = ["Node", "Chromium", "Firefox"];
    await printComparison({
      title: "Elapsed time with the runtime warm, compiling included, in milliseconds:",
      contenders: ["Share compiled, %", ...engines.flatMap((name) => [name, `${name} -jit`])],
      pairs: engines.map((_, number) => [2 * number + 1, 2 * number + 2]),
      programs: programs(tierFolders, only),
      async measure({ path, output }) {
        const source = readFileSync(`${path}.ten`, "utf8");
        const all = [await timeBoth(folder, source, output, runs)];
        for (const page of pages) {
          all.push(await page.evaluate(timeBoth, address, source, output, runs));
        }
        return [100 * (all[0]?.share ?? 0), ...all.flatMap(({ times }) => times.map(median))];
      },
    });
  } finally {
    await Promise.all([...browsers, server].map((each) => each.close()));
  }
}

/**
 * Runs in the engine. Each run has a new machine like the page's, and so compiles afresh. The first
 * is not counted.
 * @param {string} folder
 * @param {string} source
 * @param {string} output
 * @param {number} runs
 */
async function timeBoth(folder, source, output, runs) {
  const { default: load, Jit, Machine, Progress } = await import(`${folder}pkg/ten.js`);
  const { toFiles } = await import(`${folder}dist/files.js`);
  await load({ module_or_path: `${folder}pkg/ten_bg.wasm` });
  /** @type {number[][]} */
  const times = [[], []];
  let share = 0;
  for (let run = 0; run <= runs; run++) {
    for (const [tier, jit] of [Jit.Hot, Jit.Never].entries()) {
      const machine = new Machine(toFiles({}), 2 ** 29, 0n, true);
      const start = performance.now();
      machine.useJit(jit);
      machine.startScript("main.ten", new TextEncoder().encode(source), false);
      while (machine.run(60_000) === Progress.OutOfFuel);
      if (run > 0) times[tier]?.push(performance.now() - start);
      share = Math.max(share, machine.compiledShare());
      const printed = new TextDecoder().decode(machine.takeOutput()[0]?.[1]);
      machine.free();
      if (printed !== output) throw new Error(`it printed\n${printed}in place of\n${output}`);
    }
  }
  return { times, share };
}
