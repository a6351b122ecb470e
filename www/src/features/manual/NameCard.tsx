import { render } from "preact";
import type { Entry } from "../../../../web/pkg/ten.js";
import { embedded, manualPlace } from "../../model/layout.ts";
import type { Description } from "../editor/assist.worker.ts";
import { ENTRY_DEPTH, rowsOf } from "./entries.ts";
import { Markdown, TenCode } from "./Markdown.tsx";
import { type Section, sectionsOf } from "./sections.ts";

/** What the editor shows about a name. For the library, that is the start of its entry in the manual. */
export async function nameCard(description: Description, withLink: boolean): Promise<HTMLElement> {
  const { name, documentation } = description;
  const entry = description.entry && (await find(description.entry));
  const [signature, summary] = entry?.blocks ?? [];
  const module = description.entry?.name && description.entry.module;
  const card = document.createElement("div");
  card.className = "name-card";
  render(
    <>
      <TenCode source={signature?.trim().slice(1, -1) ?? description.signature ?? name} />
      {summary && <Markdown text={summary} page={entry?.page} />}
      {module && <small>From std:{module}</small>}
      {documentation && <p>{documentation}</p>}
      {entry && withLink && !embedded && (
        <button
          type="button"
          class="link"
          onClick={() => {
            manualPlace.value = entry.place;
          }}
        >
          More in the manual
        </button>
      )}
    </>,
    card,
  );
  return card;
}

async function find({ module, name }: Entry): Promise<Section | undefined> {
  const sections = await sectionsOf(module ? `modules/${module}` : "prelude");
  const [top] = sections;
  if (!name) return top && { ...top, blocks: [`\`require"std:${module}"\``, top.blocks[0] ?? ""] };
  const entries = module ? sections.flatMap(rowsOf) : sections;
  return entries.find(({ depth, title }) => depth === ENTRY_DEPTH && title === name);
}
