import { createHash } from "node:crypto";
import type { Plugin } from "vite";

/** Adds the page's one inline script and one inline style to its content security policy, by their hashes. */
export function allowInline(): Plugin {
  return {
    name: "allow-inline",
    transformIndexHtml: {
      order: "post",
      handler: (html) =>
        html.replace(/(script|style)-src/g, (source, tag) => `${source} '${hashOf(html, tag)}'`),
    },
  };
}

function hashOf(html: string, tag: string): string {
  const [, contents = ""] = new RegExp(`<${tag}>(.*?)</${tag}>`, "s").exec(html) ?? [];
  // A browser hashes what it has parsed, in which lines end with LF.
  return `sha256-${createHash("sha256").update(contents.replaceAll("\r\n", "\n")).digest("base64")}`;
}
