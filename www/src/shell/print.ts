/** On paper the panes give way to one document: the lesson or manual, each file, and the output. */

import "./print.css";
import { shownFiles } from "../model/lesson-files.ts";
import { files, input } from "../model/program.ts";

export function prepareForPrinting(): void {
  const printout = element("div", "printout");
  const update = (isPrinting: boolean): void => {
    printout.remove();
    printout.replaceChildren(...(isPrinting ? sections() : []));
    if (isPrinting) document.body.append(printout);
  };
  addEventListener("beforeprint", () => update(true));
  addEventListener("afterprint", () => update(false));
  matchMedia("print").addEventListener("change", ({ matches }) => update(matches));
}

/** The editor holds only the lines in sight, so listings are made from the program itself. */
function sections(): Node[] {
  const listings = shownFiles(files.value).map(({ name, text }) => section(name, listing(text)));
  return [
    ...copies(".lesson-text, [aria-label=Manual] .prose"),
    ...listings,
    ...(input.value === "" ? [] : [section("Input", listing(input.value))]),
    ...copies(".output:not(:empty)").map((copy) => section("Output", copy)),
    ...copies("[role=img][aria-label=Picture]").map((copy) => section("Picture", copy)),
  ];
}

function section(title: string, body: Node): Node {
  return element("section", "", element("h2", "printout-title", title), body);
}

function listing(text: string): Node {
  const lines = element("pre", "printout-listing");
  for (const line of text.split(/(?<=\n)/)) lines.append(element("span", "", line));
  return lines;
}

function copies(selector: string): Node[] {
  return [...document.querySelectorAll(selector)].map((original) => {
    const copy = original.cloneNode(true);
    if (original instanceof HTMLCanvasElement && copy instanceof HTMLCanvasElement)
      copy.getContext("2d")?.drawImage(original, 0, 0);
    return copy;
  });
}

function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}
