import { expect } from "@playwright/test";
import type { WebKitPage } from "./page.ts";

type Wanted = string | RegExp;

const portable = (wanted?: Wanted) =>
  wanted instanceof RegExp ? [wanted.source, wanted.flags] : wanted;

/** The part of Playwright's `Locator` that the main tests use. */
export class WebKitLocator {
  readonly #page: WebKitPage;
  /** For `find` in `in-page.js`. */
  readonly #steps: unknown[][];

  constructor(page: WebKitPage, steps: unknown[][] = []) {
    this.#page = page;
    this.#steps = steps;
  }

  toString(): string {
    return JSON.stringify(this.#steps);
  }

  #then(...step: unknown[]): WebKitLocator {
    return new WebKitLocator(this.#page, [...this.#steps, step]);
  }

  locator = (selector: string, options = {}) => this.#then("css", selector).filter(options);
  getByText = (text: Wanted, options = {}) => this.#then("text", portable(text), options);
  getByRole = (role: string, options: { name?: Wanted } = {}) =>
    this.#then("role", role, { ...options, name: portable(options.name) });
  filter = ({ hasText }: { hasText?: Wanted }) =>
    hasText === undefined ? this : this.#then("hasText", portable(hasText));
  nth = (position: number) => this.#then("nth", position);
  first = () => this.nth(0);
  last = () => this.nth(-1);

  evaluateAll(action, argument?) {
    const script = `([steps, argument]) => (${action})(webKitTests.find(steps), argument)`;
    return this.#page.evaluate(script, [this.#steps, argument]);
  }

  /** Waits until exactly one element matches, and `action` succeeds with it. */
  async evaluate(action, argument?) {
    const script = `(all, argument) => {
      if (all.length !== 1) throw new Error(all.length + " elements match");
      return (${action})(all[0], argument);
    }`;
    let result: unknown;
    await expect(async () => {
      result = await this.evaluateAll(script, argument);
    }, `${this}`).toPass({ intervals: [20, 100], timeout: 30_000 });
    return result;
  }

  count = () => this.evaluateAll((all) => all.length);
  allTextContents = () => this.evaluateAll((all) => all.map((it) => it.textContent));
  textContent = () => this.evaluate((it) => it.textContent);
  getAttribute = (name: string) => this.evaluate((it, name) => it.getAttribute(name), name);
  boundingBox = () => this.evaluate((it) => it.getBoundingClientRect().toJSON());
  focus = () => this.evaluate((it) => it.focus());
  waitFor = () => this.evaluate(() => {});

  #aim = () => this.evaluate((it) => webKitTests.aim(it));
  hover = async () => this.#page.mouse.move(...(await this.#aim()));

  async click({ modifiers = [] } = {}): Promise<void> {
    const point = await this.#aim();
    for (const key of modifiers) await this.#page.keyboard.down(key);
    await this.#page.mouse.click(...point);
    for (const key of modifiers) await this.#page.keyboard.up(key);
  }

  check = () => this.#setChecked(true);
  uncheck = () => this.#setChecked(false);

  async #setChecked(isChecked: boolean): Promise<void> {
    if ((await this.evaluate((it) => it.checked)) !== isChecked) await this.click();
  }

  async press(chord: string): Promise<void> {
    await this.focus();
    await this.#page.keyboard.press(chord);
  }

  async pressSequentially(text: string): Promise<void> {
    await this.focus();
    await this.#page.keyboard.type(text);
  }

  async fill(text: string): Promise<void> {
    const isSet = await this.evaluate((it, text) => {
      it.focus();
      if (it.type !== "range") return false;
      it.value = text;
      for (const type of ["input", "change"]) it.dispatchEvent(new Event(type, { bubbles: true }));
      return true;
    }, text);
    if (isSet) return;
    await this.#page.keyboard.press("Control+a");
    await (text ? this.#page.keyboard.insertText(text) : this.#page.keyboard.press("Delete"));
  }

  setInputFiles(files: { name: string; mimeType: string; buffer: Buffer }[]) {
    return this.evaluate((input, files) => {
      const chosen = new DataTransfer();
      for (const { name, mimeType, buffer } of files)
        chosen.items.add(new File([new Uint8Array(buffer.data)], name, { type: mimeType }));
      input.files = chosen.files;
      input.dispatchEvent(new Event("change", { bubbles: true }));
    }, files);
  }
}
