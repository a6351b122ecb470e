import MiniSearch from "minisearch";
import type { Section } from "./sections.ts";

export interface Match {
  readonly section: Section;
  /** The text before the first word found, that word, and the text after it. */
  readonly excerpt: readonly [string, string, string];
}

const MOST_MATCHES = 30;

/** Indexes the manual. Operators count as words, as `!=` is just what people look up. */
export function createSearch(sections: readonly Section[]): (query: string) => Match[] {
  const documents = sections.map(({ title, blocks }, id) => ({
    id,
    title,
    text: plainText(blocks.join(" ")),
  }));
  const index = new MiniSearch({
    fields: ["title", "text"],
    tokenize: (text) => text.match(/[\p{L}\p{N}_]+|\.\.\.|[!~<>=&|?^%@\\]+/gu) ?? [],
    searchOptions: {
      boost: { title: 6 },
      combineWith: "AND",
      prefix: (term) => /^\w/.test(term),
      fuzzy: (term) => (term.length > 4 ? 0.2 : false),
    },
  });
  index.addAll(documents);
  return (query) =>
    index
      .search(query)
      .slice(0, MOST_MATCHES)
      .map(({ id, terms }) => ({
        section: sections[id] as Section,
        excerpt: excerptOf(documents[id]?.text ?? "", terms[0] ?? ""),
      }));
}

function plainText(markdown: string): string {
  return markdown
    .replace(/```\w*|\*\*|`|<\/?code>|^\|[-| :]+\|$/gm, "")
    .replace(/^\||\s\|(?=\s)/gm, " ")
    .replace(/\[([^\]]*)\]\([^)\s]*\)/g, "$1")
    .replaceAll("&#124;", "|")
    .replace(/\s+/g, " ");
}

function excerptOf(text: string, term: string): Match["excerpt"] {
  const at = text.toLowerCase().indexOf(term);
  if (at < 0) return ["", "", text.slice(0, 200)];
  const before = at > 50 ? text.slice(at - 50, at).replace(/^\S*/, "…") : text.slice(0, at);
  return [before, text.slice(at, at + term.length), text.slice(at + term.length, at + 200)];
}
