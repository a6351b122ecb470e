/**
 * `<ten-snippet>`: a runnable example in anybody's page. `docs/snippets.md` defines it.
 *
 * This file and its imports are all that a reader fetches before the first Run, so they use no
 * framework. The rest is in `live.tsx`.
 */

import { encodeLink } from "../model/link-writer.ts";
import tokens from "../shell/styles/tokens.css?inline";
import { CodeBox } from "./code-box.ts";
import { readExample, reclaimCode, sourceIn } from "./example.ts";
import frame from "./frame.css?inline";
import type { Performer } from "./live.tsx";

/** The site's folder. It is not a constant to the bundler, which would look for a file. */
const site = import.meta.url.replace(/[^/]*$/, "");

const sheet = new CSSStyleSheet();
sheet.replaceSync(tokens + frame);

function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

class TenSnippet extends HTMLElement {
  static readonly observedAttributes =
    "editable theme view step selection indexes input files".split(" ");

  readonly #root = this.attachShadow({ mode: "open" });
  readonly #code = new CodeBox(() => this.#updateLink());
  readonly #run = make("button", { type: "button", class: "run" }, "Run");
  readonly #stop = make("button", { type: "button", hidden: "" }, "Stop");
  readonly #state = make("span", { role: "status", "aria-label": "State" });
  readonly #link = make("a", { target: "_blank", rel: "noopener" }, "Open in the playground");
  readonly #log = make("div", {
    class: "log",
    role: "log",
    "aria-label": "Output",
    translate: "no",
  });
  readonly #stage = make("div", { class: "stage" });
  readonly #watcher = new MutationObserver(() => this.#refresh());
  #styles: Promise<unknown> | undefined;

  readonly #performer: Performer = {
    log: this.#log,
    stage: this.#stage,
    example: () => readExample(this, this.#code.text),
    mark: (span) => this.#code.mark(span),
    // The prompt goes away between two lines of input, which leaves the focus nowhere.
    hasFocus: () => [this, document.body].includes(document.activeElement as HTMLElement),
    report: (state, isBusy) => {
      this.#state.textContent = state;
      if (!isBusy && this.#root.activeElement === this.#stop) this.#run.focus();
      this.#stop.hidden = !isBusy;
      // It can scroll, so the keyboard must reach it.
      this.#log.tabIndex = this.#log.scrollHeight > this.#log.clientHeight ? 0 : -1;
    },
  };

  constructor() {
    super();
    const bar = make("div", { class: "actions" }, this.#run, this.#stop, this.#state, this.#link);
    const whole = make(
      "div",
      { class: "snippet" },
      this.#code.element,
      bar,
      this.#log,
      this.#stage,
    );
    this.#root.adoptedStyleSheets = [sheet];
    this.#root.append(whole);
    this.#run.onclick = () => this.#start();
    this.#stop.onclick = async () => (await import("./live.tsx")).halt(this.#performer);
    for (const type of ["keydown", "keypress", "keyup"] as const)
      whole.addEventListener(type, (event) => this.#onKey(event));
  }

  connectedCallback(): void {
    reclaimCode(this);
    this.#watcher.observe(this, { childList: true, characterData: true, subtree: true });
    // Sites switch their themes by an attribute of one of these.
    for (const element of [document.documentElement, document.body])
      if (element) this.#watcher.observe(element, { attributes: true });
    darkness.addEventListener("change", this);
    this.#refresh();
  }

  disconnectedCallback(): void {
    this.#watcher.disconnect();
    darkness.removeEventListener("change", this);
    // An element that is only being moved is back by then.
    if (this.#styles)
      import("./live.tsx").then(({ halt }) => this.isConnected || halt(this.#performer));
  }

  attributeChangedCallback(): void {
    if (this.isConnected) this.#refresh();
  }

  handleEvent(): void {
    this.#refresh();
  }

  #refresh(): void {
    this.#code.show(sourceIn(this), this.hasAttribute("editable"));
    this.dataset.theme = this.getAttribute("theme") ?? (hasLightText(this) ? "dark" : "light");
    this.#updateLink();
  }

  #updateLink(): void {
    try {
      this.#link.href = `${site}#${encodeLink(readExample(this, this.#code.text))}`;
    } catch (error) {
      this.#link.removeAttribute("href");
      this.#state.textContent = (error as Error).message;
    }
  }

  /** Books and slide shows turn their pages on the keys that editors and buttons use. */
  #onKey(event: KeyboardEvent): void {
    const isOnButton = (event.target as Element).matches("button, a");
    if (!isOnButton || event.key === " " || event.key === "Enter") event.stopPropagation();
    if (event.type !== "keydown" || event.key !== "Enter" || !(event.ctrlKey || event.metaKey))
      return;
    event.preventDefault();
    this.#start();
  }

  async #start(): Promise<void> {
    this.#state.textContent = "Loading";
    this.#styles ??= new Promise((resolve) => {
      const link = make("link", { rel: "stylesheet", href: `${site}snippet.css` });
      link.onload = link.onerror = resolve;
      this.#root.append(link);
    });
    const loading = import("./live.tsx").catch(() => undefined);
    const [live] = await Promise.all([loading, this.#styles]);
    if (live) live.perform(this.#performer);
    else
      this.#state.textContent =
        "The runtime could not be fetched. Check your connection and reload.";
  }
}

const darkness = matchMedia("(prefers-color-scheme: dark)");

/** The page's own text shows whether it is dark, however it has come to be so. */
function hasLightText(element: Element): boolean {
  const [red = 0, green = 0, blue = 0] = getComputedStyle(element).color.match(/[\d.]+/g) ?? [];
  const isRgb = getComputedStyle(element).color.startsWith("rgb");
  // The other forms, such as `oklch`, start with a lightness or a share of red from 0 to 1.
  return isRgb ? +red + +green + +blue > 3 * 140 : +red > 0.6;
}

if (!customElements.get("ten-snippet")) customElements.define("ten-snippet", TenSnippet);
