import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "@playwright/test";
import { serve } from "./support/server.ts";

const root = fileURLToPath(new URL("../..", import.meta.url));

const program = (from, print) => `
  import { Ten } from "${from}";
  const ten = await Ten.create({ output: (text) => ${print}(text) });
  await ten.run("show( fold( irange( 0, 3_000_000 ), 0, [ n, _ ] n + 1 ) )");`;

test("the npm package runs in Node and in a page, outside the checkout, and has types", async ({
  page,
}) => {
  const folder = mkdtempSync(join(tmpdir(), "ten-package-"));
  const site = await serve(folder);
  // Without npm's own variables, which would point it back at the workspace.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith("npm_")),
  );
  const inFolder = (command, ...rest) =>
    execFileSync(command, rest, { cwd: folder, env, encoding: "utf8" }).trim();
  try {
    writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
    const archive = inFolder("npm", "pack", "--ignore-scripts", "--silent", join(root, "web"));
    inFolder("npm", "install", "--offline", "--no-audit", "--silent", `./${archive}`);

    writeFileSync(join(folder, "main.js"), program("ten-lang", "console.log"));
    expect(inFolder("node", "main.js")).toBe("3000000");
    inFolder(
      join(root, "node_modules/.bin/tsc"),
      "--noEmit",
      "--strict",
      "--allowJs",
      "--checkJs",
      "--module",
      "nodenext",
      "main.js",
    );

    const script = program("./node_modules/ten-lang/dist/index.js", "document.body.append");
    writeFileSync(join(folder, "index.html"), `<script type="module">${script}</script>`);
    await page.goto(site.url);
    await expect(page.locator("body")).toHaveText("3000000");
  } finally {
    site.close();
    rmSync(folder, { recursive: true });
  }
});
