/** The parts of a heap view that scrolls, which a lesson names by their headings. */

const SHEET = ".heap .sheet";
/** A heading counts as the top of the view down to this share of its height. */
const TOP_SHARE = 0.5;

let holding: AbortController | undefined;

/**
 * Scrolls to the heading that starts with `words`, or without them back from the last such. A view
 * fills in bit by bit, so the heading is held in place until the reader does something.
 */
export function showPart(words: string | undefined): void {
  if (holding) document.querySelector(SHEET)?.scrollTo(0, 0);
  holding?.abort();
  holding = words ? new AbortController() : undefined;
  if (!words || !holding) return;

  const scroll = (): void => {
    const isWanted = (heading: Element): boolean =>
      wordsOf(heading).toLowerCase().startsWith(words.toLowerCase());
    const heading = headings().find(isWanted);
    if (heading)
      document.querySelector(SHEET)?.scrollBy(0, depthOf(heading) - heading.clientHeight / 2);
  };
  const observer = new MutationObserver(scroll);
  observer.observe(document.body, { childList: true, subtree: true });
  const release = (): void => observer.disconnect();
  holding.signal.addEventListener("abort", release);
  for (const event of ["wheel", "pointerdown", "keydown"])
    addEventListener(event, release, { signal: holding.signal, passive: true });
  scroll();
}

/** The heading that the view has been scrolled to, if it has been. */
export function shownPart(): string | undefined {
  const sheet = document.querySelector(SHEET);
  if (!sheet?.scrollTop) return undefined;
  const above = headings().filter((heading) => depthOf(heading) < sheet.clientHeight * TOP_SHARE);
  const heading = above.find((heading) => depthOf(heading) >= 0) ?? above.at(-1);
  return heading && wordsOf(heading);
}

function headings(): Element[] {
  return Array.from(document.querySelectorAll(`${SHEET} :is(h2, h3)`));
}

/** Without any note in small print, which has figures that change. */
function wordsOf(heading: Element): string {
  const note = heading.querySelector("small")?.textContent ?? "";
  return (heading.textContent ?? "").replace(note, "").trim();
}

/** How far below the top of the view it is. */
function depthOf(heading: Element): number {
  const top = heading.closest(SHEET)?.getBoundingClientRect().top ?? 0;
  return heading.getBoundingClientRect().top - top;
}
