import { defineConfig } from "vite";
import { VitePWA } from "vite-plugin-pwa";
import { allowInline } from "./build/allow-inline.ts";
import { OLDEST_BROWSERS } from "./build/browsers.ts";
import { contentSecurityPolicy } from "./build/content-security-policy.ts";
import { smallFonts } from "./build/small-fonts.ts";

export default defineConfig({
  // Relative addresses let the site work from any folder.
  base: "./",
  plugins: [
    contentSecurityPolicy(),
    allowInline(),
    smallFonts(),
    VitePWA({
      // `src/shell/offline.ts` registers the service worker, and offers its updates.
      injectRegister: false,
      manifest: false,
      workbox: {
        globPatterns: ["**/*.{html,js,css,svg,wasm,woff2}"],
        maximumFileSizeToCacheInBytes: 16 * 1024 * 1024,
        ignoreURLParametersMatching: [/.*/],
        navigateFallback: null,
        inlineWorkboxRuntime: true,
        clientsClaim: true,
      },
    }),
  ],
  worker: { format: "es" },
  build: {
    target: Object.entries(OLDEST_BROWSERS).map(([name, version]) => name + version),
    // The content security policy allows no `data:` addresses.
    assetsInlineLimit: 0,
    // The editor is most of the first chunk, and is needed at once.
    chunkSizeWarningLimit: 700,
    // The notices of the libraries and fonts that the site carries.
    license: { fileName: "licenses.txt" },
    modulePreload: { polyfill: false },
  },
  server: { host: "127.0.0.1", fs: { allow: [".."] } },
  preview: { host: "127.0.0.1" },
});
