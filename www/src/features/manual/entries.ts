/** The manual's entries for single names: a heading in the prelude's page, or a row in a module's. */

import { Lexer, type Tokens } from "marked";
import type { Section } from "./sections.ts";

/** The rows of a section's tables that each describe a function or a constant, as sections. */
export function rowsOf(section: Section): Section[] {
  const tables = section.blocks.filter((block) => block.startsWith("|"));
  const rows = tables.flatMap((block) => (Lexer.lex(block)[0] as Tokens.Table).rows ?? []);
  return rows.flatMap(([first, second]) =>
    [...(first?.text ?? "").matchAll(/`(([a-z]\w*)(?:\([^`]*)?)`/g)].map(([, signature, name]) => ({
      ...section,
      title: name ?? "",
      depth: ENTRY_DEPTH,
      blocks: [`\`${signature}\``, second?.text ?? ""],
    })),
  );
}

/** An entry's blocks start with its signature and its summary. */
export const ENTRY_DEPTH = 3;
