/** A link, dressed for pasting into a document. */

import { shownFiles } from "../../model/lesson-files.ts";
import type { Shared } from "../../model/link.ts";
import type { Program } from "../../model/program.ts";

export function markdownSnippet(program: Program, link: string): string {
  const files = shownFiles(program.files);
  const listings = files.map(({ name, text }) => {
    const fence = "`".repeat(Math.max(3, longestBackquoteRun(text) + 1));
    const language = name.endsWith(".ten") ? "ten" : "text";
    const listing = `${fence}${language}\n${text.replace(/\n$/, "")}\n${fence}`;
    return files.length > 1 ? `**${escapeMarkdown(name)}**\n\n${listing}` : listing;
  });
  const address = link.replaceAll("(", "%28").replaceAll(")", "%29");
  return `${listings.join("\n\n")}\n\n[Open in the Ten playground](${address})\n`;
}

/** `site` is the playground's address. The element shows the same view as the link would. */
export function elementSnippet({ program, ...place }: Shared, site: string): string {
  const [script, ...others] = shownFiles(program.files);
  const attributes = {
    view: place.view ?? "diagram",
    step: place.step,
    selection: place.selection,
    indexes: place.indexes ?? undefined,
    input: program.input || undefined,
    "input-ends": program.inputEnds ? "" : undefined,
    files:
      others[0] && JSON.stringify(Object.fromEntries(others.map(({ name, text }) => [name, text]))),
  };
  const written = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ` ${name}="${String(value).replace(/[&"<>\r\n]/g, toEntity)}"`);
  const source = (script?.text ?? "").trimEnd().replace(/[&<>]/g, toEntity);
  // Markdown ends a block of HTML at a blank line, so none is left.
  const unbroken = source.replace(/\n(?=\s*\n)/g, toEntity);
  const address = new URL("snippet.js", site).href.replace(/[&"<>]/g, toEntity);
  return `<script type="module" src="${address}"></script>\n\n<ten-snippet editable${written.join("")}>\n<pre>${unbroken}</pre>\n</ten-snippet>\n`;
}

export function iframeSnippet(embedLink: string): string {
  const address = embedLink.replace(/[&"<>]/g, toEntity);
  return `<iframe src="${address}" title="Ten playground" width="100%" height="580" loading="lazy" style="border: 0"></iframe>`;
}

function longestBackquoteRun(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}

function escapeMarkdown(text: string): string {
  return text.replace(/[!-,/:-@[-`{-~]/g, "\\$&").replace(/\s/g, toEntity);
}

function toEntity(character: string): string {
  return `&#${character.charCodeAt(0)};`;
}
