import { render } from "preact";
import { embedded, manualPlace } from "../../model/layout.ts";
import type { Description } from "../editor/assist.worker.ts";
import { Markdown, TenCode } from "./Markdown.tsx";
import { sectionsOf } from "./sections.ts";

/** What the editor shows about a name. For the prelude, that is the start of its entry in the manual. */
export async function nameCard(description: Description, withLink: boolean): Promise<HTMLElement> {
  const { name, isPrelude, documentation } = description;
  const entries = isPrelude ? await sectionsOf("prelude") : [];
  const entry = entries.find(({ depth, title }) => depth === 3 && title === name);
  const [signature, summary] = entry?.blocks ?? [];
  const card = document.createElement("div");
  card.className = "name-card";
  render(
    <>
      <TenCode source={signature?.trim().slice(1, -1) ?? description.signature ?? name} />
      {summary && <Markdown text={summary} page="prelude" />}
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
