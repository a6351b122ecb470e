import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import subsetFont from "subset-font";
import type { Plugin } from "vite";

const between = (first: number, last: number): string =>
  String.fromCharCode(...Array.from({ length: last - first + 1 }, (_, at) => first + at));

const FONTS = ["@fontsource-variable/figtree", "@fontsource/jetbrains-mono"];
const PAGE_CHARACTERS = `${between(0x20, 0x7e)}\u00a0·×‘’“”…–—›•−↑↓`;
/** Programs are the users' own, so their font keeps Western Europe's letters too. */
const CODE_CHARACTERS = PAGE_CHARACTERS + between(0xa1, 0xff);

/** Halves the fonts, and takes out the ligatures that would draw `!=` as "not equal". */
export function smallFonts(): Plugin {
  const options = {
    targetFormat: "woff2",
    noHinting: true,
    keepFeatures: ["kern", "tnum"] as string[],
  } as const;
  return {
    name: "small-fonts",
    async generateBundle(_, bundle) {
      const licenses = FONTS.map((name) =>
        readFileSync(createRequire(import.meta.url).resolve(`${name}/LICENSE`)),
      );
      this.emitFile({ type: "asset", fileName: "font-licenses.txt", source: licenses.join("\n") });
      for (const file of Object.values(bundle)) {
        if (file.type !== "asset" || !file.fileName.endsWith(".woff2")) continue;
        const characters = file.fileName.includes("mono") ? CODE_CHARACTERS : PAGE_CHARACTERS;
        file.source = await subsetFont(Buffer.from(file.source), characters, options);
      }
    },
  };
}
