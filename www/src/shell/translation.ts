/**
 * Lets a browser translate the page's prose, without freezing it and without touching code.
 *
 * A translator swaps text nodes for `font` elements. Preact goes on updating the nodes that it made,
 * so those are put back beside the translation, emptied. When the page next changes that element,
 * they get their text back and the translation is dropped, for the translator to do again.
 */

interface Translated {
  /** The element's children as the page made them. */
  readonly children: readonly Node[];
  readonly emptied: Map<Text, string>;
}

const translated = new WeakMap<Node, Translated>();

export function allowTranslation(): void {
  const observer = new MutationObserver((records) => {
    for (const [parent, changes] of byParent(records)) {
      if (changes.some(({ addedNodes }) => [...addedNodes].some(isFont)))
        keepOriginals(parent, changes);
      else dropTranslation(parent, changes);
    }
    markCode(records.flatMap(({ addedNodes }) => [...addedNodes]));
    observer.takeRecords();
  });
  const changes = { childList: true, characterData: true, characterDataOldValue: true };
  observer.observe(document.body, { subtree: true, ...changes });
}

function isFont(node: Node): node is HTMLElement {
  return node.nodeName === "FONT";
}

function byParent(records: readonly MutationRecord[]): Map<Element, MutationRecord[]> {
  const groups = new Map<Element, MutationRecord[]>();
  for (const record of records) {
    const parent = record.target instanceof Element ? record.target : record.target.parentElement;
    // Browsers also make `font` elements when the user edits rich text.
    if (!parent || isFont(parent) || (parent as HTMLElement).isContentEditable) continue;
    if (!groups.has(parent)) groups.set(parent, []);
    groups.get(parent)?.push(record);
  }
  return groups;
}

function keepOriginals(parent: Element, changes: readonly MutationRecord[]): void {
  // Undoing the changes, last first, gives the children and their texts as they were.
  let children: Node[] = [...parent.childNodes];
  const texts = new Map<Node, string>();
  for (const {
    target,
    oldValue,
    addedNodes,
    removedNodes,
    previousSibling,
  } of changes.toReversed()) {
    if (oldValue !== null) texts.set(target, oldValue);
    children = children.filter((child) => ![...addedNodes].includes(child));
    children.splice(children.indexOf(previousSibling as Node) + 1, 0, ...removedNodes);
  }
  const emptied = translated.get(parent)?.emptied ?? new Map<Text, string>();
  let next: Node | null = null;
  for (const child of children.toReversed()) {
    if (child instanceof Text && child.parentNode !== parent) {
      if (!emptied.has(child)) emptied.set(child, texts.get(child) ?? child.data);
      // It may have been moved into the translation, which must not be left empty.
      child.replaceWith(child.cloneNode());
      child.data = "";
      parent.insertBefore(child, next);
    }
    if (child.parentNode === parent) next = child;
  }
  translated.set(parent, { children: children.filter((child) => !isFont(child)), emptied });
}

function dropTranslation(parent: Element, changes: readonly MutationRecord[]): void {
  const { children, emptied } = translated.get(parent) ?? {};
  if (!children || !emptied) return;
  translated.delete(parent);
  for (const [node, text] of emptied) {
    if (!changes.some(({ target }) => target === node)) node.data = text;
  }
  // "Show original" may bring copies of the texts. Only a translator removes a `font` and no more.
  const isIntact = children.every((child) => parent.contains(child));
  if (isIntact && changes.some(({ removedNodes }) => [...removedNodes].some(isFont))) {
    for (const node of [...parent.childNodes]) if (!children.includes(node)) node.remove();
  }
  // A translator reorders a sentence's elements, and may move them into its own.
  const own = children.filter((child) => parent.contains(child));
  for (const font of [...parent.childNodes].filter(isFont)) {
    font.replaceWith(...own.filter((child) => font.contains(child)));
  }
  const now = [...parent.childNodes];
  const isShuffled = now.length === own.length && own.some((child, at) => child !== now[at]);
  if (isShuffled && changes.every(({ type }) => type === "characterData")) parent.append(...own);
}

/**
 * Whatever the style sheets set in the code font is code or data, as is a drawing, and whatever they
 * set back in the text font is prose. Anything else that must stay says `translate={false}` itself.
 */
function markCode(added: readonly Node[]): void {
  for (const root of added) {
    if (!(root instanceof HTMLElement || root instanceof SVGSVGElement)) continue;
    const mark = (selector: string, value: string): void => {
      for (const element of [root, ...root.querySelectorAll(selector)]) {
        if (element.matches(`:is(${selector}):not([translate])`))
          element.setAttribute("translate", value);
      }
    };
    const { code, prose } = fontSelectors();
    mark(prose, "yes");
    mark(code, "no");
  }
}

/** Only HTML has `translate`, so a drawing's frame gets it too. */
const DRAWINGS = "svg:not(.lucide), :has(> svg:only-child:not(.lucide))";

let known = { sheets: -1, code: "", prose: "" };

function fontSelectors(): typeof known {
  const sheets = [...document.styleSheets].filter(
    ({ href }) => href?.startsWith(location.origin) ?? true,
  );
  if (known.sheets === sheets.length) return known;
  const rules = sheets
    .flatMap(({ cssRules }) => [...cssRules])
    .filter((it) => it instanceof CSSStyleRule);
  const using = (font: string): string[] =>
    rules
      .filter(({ style }) => style.cssText.includes(`var(${font})`))
      .map((it) => it.selectorText);
  known = {
    sheets: sheets.length,
    code: `:is(${["kbd", DRAWINGS, ...using("--font-code")]}):not(input, textarea)`,
    prose: `:is(${using("--font-text")}):not(svg, svg *)`,
  };
  return known;
}
