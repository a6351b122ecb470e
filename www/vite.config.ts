import { defineConfig } from "vite";
import { contentSecurityPolicy } from "./build/content-security-policy.ts";

export default defineConfig({
  // Relative addresses let the site work from any folder.
  base: "./",
  plugins: [contentSecurityPolicy()],
  worker: { format: "es" },
  build: {
    target: "es2022",
    // The content security policy allows no `data:` addresses.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
  },
  server: { host: "127.0.0.1", fs: { allow: [".."] } },
  preview: { host: "127.0.0.1" },
});
