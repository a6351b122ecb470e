/** Sentences with pieces of code in them. They are lists and not markup, so users' text stays text. */

import type { JSX } from "preact";
import { printable } from "./format.ts";

export type Phrase = readonly (string | { readonly code: string })[];

export function code(text: string): Phrase {
  return [{ code: printable(text) }];
}

/** A template tag, as in say`The key ${code(key)} has slot ${slot}.` */
export function say(words: TemplateStringsArray, ...parts: (Phrase | string | number)[]): Phrase {
  return words.flatMap((word, at) => {
    const part = parts[at] ?? "";
    return typeof part === "object" ? [word, ...part] : [word + printable(`${part}`)];
  });
}

/** `a`, `a and b`, `a, b and c`; and if there are `total` in all, `a, b and 7 more`. */
export function listed(names: readonly string[], total = names.length): Phrase {
  const items = names.map(code);
  if (total > names.length) items.push([`${(total - names.length).toLocaleString("en")} more`]);
  return items.flatMap((item, at) => [
    at === 0 ? "" : at === items.length - 1 ? " and " : ", ",
    ...item,
  ]);
}

export function capital(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function plain(phrase: Phrase): string {
  return phrase.map((part) => (typeof part === "string" ? part : part.code)).join("");
}

export function Said({ phrase }: { readonly phrase: Phrase }): JSX.Element {
  return <>{phrase.map((part) => (typeof part === "string" ? part : <code>{part.code}</code>))}</>;
}
