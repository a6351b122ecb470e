/** The diagram as an SVG file that looks the same without the page's style sheets. */

import { download } from "../../files/download.ts";
import type { Size } from "./geometry.ts";

const MARGIN = 32;
const PAINT = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-opacity",
  "stroke-dasharray",
  "stroke-linecap",
  "stroke-linejoin",
];
const TYPE = [
  "font-family",
  "font-size",
  "font-weight",
  "font-style",
  "text-anchor",
  "text-decoration",
];
const ONLY_FOR_THE_PAGE = /^(class|style|role|tabindex|data-.*|aria-.*)$/;

/** Saves all of `drawing`, wherever the camera is. */
export function exportSvg(drawing: SVGGElement, { width, height }: Size): void {
  const make = (name: string, attributes: Record<string, string | number>): Element => {
    const element = document.createElementNS(drawing.namespaceURI, name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, `${value}`);
    return element;
  };
  const size = { width: width + 2 * MARGIN, height: height + 2 * MARGIN };
  const file = make("svg", { ...size, viewBox: `0 0 ${size.width} ${size.height}` });
  file.setAttributeNS("http://www.w3.org/XML/1998/namespace", "xml:space", "preserve");
  const title = make("title", {});
  title.textContent = "The heap of a Ten program";
  const picture = standAlone(drawing);
  picture.setAttribute("transform", `translate(${MARGIN} ${MARGIN})`);
  const fill = getComputedStyle(drawing).getPropertyValue("--surface").trim();
  file.append(title, make("rect", { ...size, fill }), picture);
  download("heap.svg", new XMLSerializer().serializeToString(file), "image/svg+xml");
}

/** A copy with its styles as attributes. Text is copied as text nodes, so it stays text. */
function standAlone(original: Element): Element {
  const copy = document.createElementNS(original.namespaceURI, original.localName);
  for (const { name, value } of original.attributes) {
    if (!ONLY_FOR_THE_PAGE.test(name)) copy.setAttribute(name, value);
  }
  const style = getComputedStyle(original);
  const properties = original instanceof SVGTextElement ? ["fill", ...TYPE] : PAINT;
  if (original instanceof SVGGeometryElement || original instanceof SVGTextElement) {
    for (const property of properties) {
      const value = style.getPropertyValue(property).replace(/^url\(".*(#[\w-]+)"\)$/, "url($1)");
      copy.setAttribute(property, value.replace(/^rgba\(.*, 0\)$/, "none"));
    }
  }
  // The reader may lack the page's fonts, and another must not run over its cell.
  if (original instanceof SVGTextElement && original.textContent) {
    copy.setAttribute("textLength", original.getComputedTextLength().toFixed(1));
    copy.setAttribute("lengthAdjust", "spacingAndGlyphs");
  }
  if (original instanceof SVGGElement && original.style.transform) {
    copy.setAttribute("transform", original.style.transform.replaceAll("px", ""));
  }
  for (const child of original.childNodes) {
    copy.append(child instanceof Element ? standAlone(child) : (child.textContent ?? ""));
  }
  return copy;
}
