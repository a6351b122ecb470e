/** Builds `snippet.js` into the site. It is apart from the page, as its styles go in shadow roots. */

import { defineConfig, type Plugin } from "vite";
import site from "./vite.config.ts";

/** Frees the playground's styles of the page around them: its root element, its text size, its fonts. */
function forShadowRoots(): Plugin {
  return {
    name: "for-shadow-roots",
    enforce: "pre",
    transform(code, id) {
      if (!/\.css(\?|$)/.test(id)) return;
      return code
        .replaceAll('"Figtree"', '"Ten Figtree"')
        .replace(/@font-face\s*{[^}]*}/g, "")
        .replace(/:root((?:\[[^\]]*\]|:not\([^)]*\))*)/g, (_, rest) =>
          rest ? `:host(${rest})` : ":host",
        )
        .replace(/(\d*\.?\d+)rem\b/g, (_, rems) => `${rems * 16}px`);
    },
    generateBundle: {
      order: "post",
      handler(_, { "snippet.css": sheet }) {
        // It would otherwise be read in the page's encoding, whatever that is.
        if (sheet?.type === "asset") sheet.source = `@charset "utf-8";${sheet.source}`;
      },
    },
  };
}

export default defineConfig({
  base: site.base,
  worker: site.worker,
  publicDir: false,
  plugins: [forShadowRoots()],
  build: {
    ...site.build,
    emptyOutDir: false,
    license: false,
    // Either of these would add elements to the page's head.
    cssCodeSplit: false,
    modulePreload: false,
    rolldownOptions: {
      input: { snippet: "src/snippet/element.ts" },
      output: {
        entryFileNames: "[name].js",
        assetFileNames: ({ names }) =>
          names[0]?.endsWith(".css") ? "snippet.css" : "assets/[name]-[hash][extname]",
      },
    },
  },
});
