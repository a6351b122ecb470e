// Playwright's assertions on locators, for ours: each asks the page again until it holds.

import { setTimeout as sleep } from "node:timers/promises";
import type { WebKitLocator } from "./locator.ts";

const tidy = (text: string) => text.replaceAll("\u200b", "").replace(/\s+/g, " ").trim();

const equals = (text: string, wanted) =>
  wanted instanceof RegExp ? wanted.test(text) : tidy(text) === tidy(wanted);
const contains = (text: string, wanted) =>
  wanted instanceof RegExp ? wanted.test(text) : tidy(text).includes(tidy(wanted));
const isExactly = (text: string, wanted) =>
  wanted instanceof RegExp ? wanted.test(text) : text === wanted;

/** What `holds` says of the only element. With any other number, neither it nor `.not` passes. */
const only =
  (holds) =>
  (all: unknown[], ...rest) =>
    all.length === 1 ? holds(all[0], ...rest) : undefined;

function containsInOrder(texts: string[], wanted: unknown[]): boolean {
  let found = 0;
  for (const text of texts) if (found < wanted.length && contains(text, wanted[found])) found++;
  return found === wanted.length;
}

/** `read` runs in the page for each element; `holds` judges all the readings. */
function matcher(read, holds) {
  return async function (locator: WebKitLocator, ...expected) {
    const deadline = Date.now() + (expected.at(-1)?.timeout ?? this.timeout);
    const script = `(all, argument) => Promise.all(all.map((it) => (${read})(it, argument)))`;
    for (;;) {
      const readings = await locator.evaluateAll(script, expected[0]);
      const isMet = holds(readings, ...expected) === !this.isNot;
      if (isMet || Date.now() > deadline) {
        const message = () =>
          `${locator}\nExpected: ${this.isNot ? "not " : ""}${this.utils.printExpected(expected)}` +
          `\nReceived: ${this.utils.printReceived(readings)}`;
        return { pass: isMet !== this.isNot, message };
      }
      await sleep(50);
    }
  };
}

const text = (it) => it.textContent;
const isVisible = (it) => webKitTests.isVisible(it);
const isDisabled = (it) => webKitTests.isDisabled(it);

export const matchers = {
  toHaveText: matcher(text, (texts, wanted) =>
    Array.isArray(wanted)
      ? texts.length === wanted.length && texts.every((text, at) => equals(text, wanted[at]))
      : only(equals)(texts, wanted),
  ),
  toContainText: matcher(text, (texts, wanted) =>
    (Array.isArray(wanted) ? containsInOrder : only(contains))(texts, wanted),
  ),
  toBeEmpty: matcher(
    (it) => it.value ?? it.textContent,
    only((text) => tidy(text) === ""),
  ),
  toHaveValue: matcher((it) => it.value, only(isExactly)),
  toHaveAttribute: matcher(
    (it, name) => it.getAttribute(name),
    only((value, _, wanted) => value !== null && isExactly(value, wanted ?? value)),
  ),
  toHaveCount: matcher(
    () => 0,
    (all, count) => all.length === count,
  ),
  toBeVisible: matcher(isVisible, (all) => all.length > 0 && only(Boolean)(all)),
  toBeHidden: matcher(isVisible, (all) => all.length === 0 || only((shows) => !shows)(all)),
  toBeDisabled: matcher(isDisabled, only(Boolean)),
  toBeEnabled: matcher(
    isDisabled,
    only((is) => !is),
  ),
  toBeChecked: matcher((it) => it.checked, only(Boolean)),
  toBeFocused: matcher((it) => it === document.activeElement, only(Boolean)),
  toBeInViewport: matcher(
    (it) => webKitTests.shareInView(it),
    only((share, { ratio = 0 } = {}) => share > 0 && share > ratio - 1e-6),
  ),
};
