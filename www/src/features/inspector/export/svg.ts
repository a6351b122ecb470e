/**
 * Turns what is on the page into SVG that needs no style sheet. SVG is copied with its styles as
 * attributes. HTML is traced: its backgrounds, borders and lines of text, where the browser put them.
 * Text is copied as text nodes, so it stays text.
 */

const SVG = "http://www.w3.org/2000/svg";
const MARGIN = 24;
const PAINT = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-opacity",
  "stroke-dasharray",
  "stroke-linecap",
  "stroke-linejoin",
  "vector-effect",
];
const FONT = ["font-family", "font-size", "font-weight", "font-style", "text-decoration"];
const ONLY_FOR_THE_PAGE = /^(class|style|role|tabindex|data-.*|aria-.*)$/;
const SIDES = ["top", "right", "bottom", "left"] as const;

type Attributes = Record<string, string | number>;

/** All of `picture`, however it is scrolled or zoomed. */
export function svgOf(picture: Element, title: string): Element {
  const isDrawn = picture instanceof SVGGElement;
  const { x, y, width, height } = isDrawn ? picture.getBBox() : extentOf(picture);
  const size = { width: Math.ceil(width) + 2 * MARGIN, height: Math.ceil(height) + 2 * MARGIN };
  const file = make("svg", { ...size, viewBox: `0 0 ${size.width} ${size.height}` });
  file.setAttributeNS("http://www.w3.org/XML/1998/namespace", "xml:space", "preserve");
  const fill = getComputedStyle(picture).getPropertyValue("--surface").trim();
  const content = isDrawn ? [copyOf(picture)] : traced(picture);
  file.append(
    make("title", {}, title),
    make("rect", { ...size, fill }),
    make("g", { transform: `translate(${MARGIN - x} ${MARGIN - y})` }, ...content),
  );
  return file;
}

function make(name: string, attributes: Attributes, ...children: (Element | string)[]): Element {
  const element = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, `${value}`);
  element.append(...children);
  return element;
}

function stylesOf(style: CSSStyleDeclaration, properties: readonly string[]): Attributes {
  const value = (property: string): string =>
    style
      .getPropertyValue(property)
      .replace(/^url\(".*(#[\w-]+)"\)$/, "url($1)")
      .replace(/^rgba\(.*, 0\)$/, "none");
  return Object.fromEntries(properties.map((property) => [property, value(property)]));
}

function copyOf(original: Element): Element {
  const style = getComputedStyle(original);
  const own = [...original.attributes].filter(({ name }) => !ONLY_FOR_THE_PAGE.test(name));
  const attributes: Attributes = Object.fromEntries(own.map(({ name, value }) => [name, value]));
  if (original instanceof SVGGeometryElement) Object.assign(attributes, stylesOf(style, PAINT));
  if (original instanceof SVGTextElement) {
    Object.assign(attributes, stylesOf(style, ["fill", "text-anchor", ...FONT]));
    Object.assign(attributes, keptTo(original.getComputedTextLength()));
  }
  if (original instanceof SVGGElement && original.style.transform) {
    attributes.transform = original.style.transform.replaceAll("px", "");
  }
  if (style.opacity !== "1" && !original.getAnimations().length) attributes.opacity = style.opacity;
  const children = [...original.childNodes].map((child) =>
    child instanceof Element ? copyOf(child) : (child.textContent ?? ""),
  );
  return make(original.localName, attributes, ...children);
}

/** The reader may lack the page's fonts, and another must not run over its cell. */
function keptTo(width: number): Attributes {
  return { textLength: width.toFixed(1), lengthAdjust: "spacingAndGlyphs" };
}

function isShown(element: Element): boolean {
  const { display, visibility, clipPath } = getComputedStyle(element);
  const isControl = element.matches("select, input, .export-buttons, .pager");
  return display !== "none" && visibility !== "hidden" && clipPath === "none" && !isControl;
}

/** Takes in what has been scrolled out of sight. */
function extentOf(picture: Element): DOMRect {
  const inner = [...picture.querySelectorAll(":not(svg *)")].filter(isShown);
  const boxes = [picture, ...inner]
    .map((it) => it.getBoundingClientRect())
    .filter((it) => it.width);
  const [x, y] = [Math.min(...boxes.map((it) => it.left)), Math.min(...boxes.map((it) => it.top))];
  const right = Math.max(...boxes.map((it) => it.right));
  return new DOMRect(x, y, right - x, Math.max(...boxes.map((it) => it.bottom)) - y);
}

function traced(element: Element): Element[] {
  if (!isShown(element)) return [];
  const style = getComputedStyle(element);
  const grounds = [...element.getClientRects()].flatMap((box) => groundOf(box, style));
  if (element instanceof SVGSVGElement) {
    const { x, y } = element.getBoundingClientRect();
    const copy = copyOf(element);
    const [width, height] = [element.clientWidth, element.clientHeight];
    const place = { x: x + element.clientLeft, y: y + element.clientTop, width, height };
    for (const [key, value] of Object.entries({ ...place, overflow: style.overflow }))
      copy.setAttribute(key, `${value}`);
    return [...grounds, copy];
  }
  const children = [...element.childNodes].flatMap((child) => {
    if (child instanceof Element) return traced(child);
    return child instanceof Text ? linesOf(child, style) : [];
  });
  const all = [...grounds, ...children];
  return style.opacity === "1" ? all : [make("g", { opacity: style.opacity }, ...all)];
}

function groundOf(box: DOMRect, style: CSSStyleDeclaration): Element[] {
  const { x, y, width, height, right, bottom } = box;
  const rx = Math.min(Number.parseFloat(style.borderTopLeftRadius), width / 2, height / 2);
  const shape = { x, y, width, height, rx };
  const fill = stylesOf(style, ["background-color"])["background-color"] ?? "none";
  const parts = fill === "none" ? [] : [make("rect", { ...shape, fill })];
  // The page's only background images are hatchings, whose first colour is that of their lines.
  const hatch = /gradient\(.*?((?:rgba?|color)\(.*?\))/.exec(style.backgroundImage)?.[1];
  if (hatch) parts.push(make("path", { d: hatchOf(box), stroke: hatch, fill: "none" }));

  const borders = SIDES.map((side) => ({
    stroke: style.getPropertyValue(`border-${side}-color`),
    "stroke-width": Number.parseFloat(style.getPropertyValue(`border-${side}-width`)),
    "stroke-dasharray": style.getPropertyValue(`border-${side}-style`) === "solid" ? "none" : "3 2",
    fill: "none",
  }));
  const [top] = borders;
  if (top?.["stroke-width"] && new Set(borders.map((it) => JSON.stringify(it))).size === 1) {
    return [...parts, make("rect", { ...shape, ...top })];
  }
  const corners = [`${x} ${y}`, `${right} ${y}`, `${right} ${bottom}`, `${x} ${bottom}`];
  const edges = borders.flatMap((border, at) =>
    border["stroke-width"]
      ? make("path", { d: `M${corners[at]}L${corners[(at + 1) % 4]}`, ...border })
      : [],
  );
  return [...parts, ...edges];
}

/** Lines that rise to the right, cut to the box. */
function hatchOf({ x, y, width, height }: DOMRect): string {
  let path = "";
  for (let along = 6; along < width + height; along += 6) {
    const [low, high] = [Math.min(along, height), Math.min(along, width)];
    path += `M${x + along - low} ${y + low}L${x + high} ${y + along - high}`;
  }
  return path;
}

/** A `text` for each line that the browser broke the node into. */
function linesOf(node: Text, style: CSSStyleDeclaration): Element[] {
  const range = document.createRange();
  const lines: { text: string; left: number; right: number; middle: number }[] = [];
  let at = 0;
  for (const character of node.data) {
    range.setStart(node, at);
    at += character.length;
    range.setEnd(node, at);
    const { left, right, top, height, width } = range.getBoundingClientRect();
    const [line, middle] = [lines.at(-1), top + height / 2];
    if (width === 0) continue;
    // Viewers disagree on the width of a space at either end of a text, so none is kept there.
    const isSpace = character.trim() === "";
    if (line && Math.abs(line.middle - middle) < height / 2) {
      Object.assign(line, { text: line.text + character, right: isSpace ? line.right : right });
    } else if (!isSpace) {
      lines.push({ text: character, left, right, middle });
    }
  }
  const look = { fill: style.color, ...stylesOf(style, FONT), dy: "0.35em" };
  return lines.map(({ text, left, right, middle }) => {
    const shown = style.textTransform === "uppercase" ? text.toUpperCase() : text;
    return make("text", { x: left, y: middle, ...look, ...keptTo(right - left) }, shown.trimEnd());
  });
}
