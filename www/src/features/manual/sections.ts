import { Lexer } from "marked";
import { anchorOf, loadPage } from "./places.ts";

/** A heading of the manual and the text up to the next. */
export interface Section {
  /** `page#anchor`. */
  readonly place: string;
  readonly page: string;
  readonly depth: number;
  readonly title: string;
  /** Each paragraph, table and listing, in Markdown. */
  readonly blocks: string[];
}

const loaded = new Map<string, Section[]>();

export async function sectionsOf(page: string): Promise<Section[]> {
  const sections = loaded.get(page) ?? split(page, await loadPage(page));
  loaded.set(page, sections);
  return sections;
}

function split(page: string, text: string): Section[] {
  const sections: Section[] = [];
  for (const token of Lexer.lex(text)) {
    if (token.type === "heading") {
      const place = `${page}#${anchorOf(token.text)}`;
      sections.push({
        place,
        page,
        depth: token.depth,
        title: token.text.replaceAll("`", ""),
        blocks: [],
      });
    } else if (token.type !== "space") {
      sections.at(-1)?.blocks.push(token.raw);
    }
  }
  return sections;
}
