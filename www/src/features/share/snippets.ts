/** A link, dressed for pasting into a document. */

import { shownFiles } from "../../model/lesson-files.ts";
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
