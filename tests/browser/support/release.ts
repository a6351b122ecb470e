import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Turns a copy of the site into a later release, whose files all have new names. */
export function release(folder) {
  const assets = readdirSync(join(folder, "assets"));
  for (const path of ["index.html", "sw.js", ...assets.map((name) => `assets/${name}`)]) {
    if (!/\.(html|js|css)$/.test(path)) continue;
    const renamed = assets.reduce(
      (text, name) => text.replaceAll(name, `next-${name}`),
      readFileSync(join(folder, path), "utf8"),
    );
    writeFileSync(
      join(folder, path),
      renamed.replaceAll('revision:"', 'revision:"next').replace("<title>", "<title>Next "),
    );
  }
  for (const name of assets)
    renameSync(join(folder, "assets", name), join(folder, "assets", `next-${name}`));
}
