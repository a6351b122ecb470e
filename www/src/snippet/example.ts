/** Reads a snippet's program and place from its element. */

import type { Shared } from "../model/link-writer.ts";
import type { SourceFile } from "../model/program.ts";

/** The element's text, less the blank lines around it and the indentation that all its lines share. */
export function sourceIn(element: Element): string {
  // A book's own script may have put buttons beside the code.
  const holder = element.querySelector("code") ?? element.querySelector("pre") ?? element;
  const lines = (holder.textContent ?? "").replace(/^\s*\n|\n\s*$/g, "").split("\n");
  const margins = lines.filter((line) => line.trim()).map((line) => line.search(/[^ \t]/));
  const margin = margins.reduce((least, next) => Math.min(least, next), Infinity);
  return lines.map((line) => line.slice(margin)).join("\n");
}

/** To the HTML parser a `pre` ends the paragraph around it, and so leaves its snippet empty. */
export function reclaimCode(element: Element): void {
  const next = element.parentElement?.closest("p")?.nextElementSibling;
  if (next?.matches("pre") && !element.nextSibling && !element.textContent?.trim())
    element.append(next);
}

/** Throws an error that names the attribute, if one is wrong. */
export function readExample(element: Element, source: string): Shared {
  const [view, step, selection, indexes, input] = [
    "view",
    "step",
    "selection",
    "indexes",
    "input",
  ].map((name) => element.getAttribute(name) ?? undefined);
  if (step !== undefined && !/^\d{1,15}$/.test(step))
    throw new Error("The snippet's step must be a whole number.");
  const files = [{ name: "main.ten", text: `${source}\n` }, ...otherFiles(element)];
  return {
    program: { files, input: input ?? "", inputEnds: element.hasAttribute("input-ends") },
    view:
      view?.toLowerCase() ?? ((step ?? selection ?? indexes) === undefined ? undefined : "diagram"),
    step: step === undefined ? undefined : Number(step),
    selection,
    indexes: indexes === undefined ? null : indexes !== "false",
  };
}

function otherFiles(element: Element): SourceFile[] {
  try {
    const entries = Object.entries(JSON.parse(element.getAttribute("files") ?? "{}"));
    const files = entries.map(([name, text]) => ({ name, text: text as string }));
    if (files.every(({ name, text }) => name && name !== "main.ten" && typeof text === "string"))
      return files;
  } catch {
    // It gets the same message as JSON of the wrong shape.
  }
  throw new Error(
    "The snippet's files must be a JSON object from other files' names to their texts.",
  );
}
