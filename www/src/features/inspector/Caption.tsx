import { X } from "lucide-preact";
import type { JSX } from "preact";
import { selection } from "../../model/inspection.ts";
import { lazy } from "../../ui/lazy.tsx";
import { describe } from "./describe.ts";
import { type Phrase, Said } from "./phrase.tsx";
import { SourceLink } from "./SourceLink.tsx";
import { hovered, placeOf, selected } from "./selection.ts";

const Keeper = lazy(async () => (await import("./why/Why.tsx")).Keeper);
const Questions = lazy(async () => (await import("./why/Why.tsx")).Questions);

/** Says what is hovered or selected, or else `otherwise`. */
export function Caption({ otherwise }: { readonly otherwise: Phrase }): JSX.Element {
  const finding = hovered.value ?? selected.value;
  const place = finding && placeOf(finding);
  const chosen = selected.value;
  const isChosen =
    chosen && finding?.object?.id === chosen.object?.id && finding?.slot === chosen.slot;
  return (
    <div class="heap-caption" tabIndex={-1}>
      <p>
        <Said phrase={finding ? describe(finding) : otherwise} />{" "}
        {isChosen && <Keeper finding={chosen} />} <SourceLink place={place} />
      </p>
      {chosen && <Questions finding={chosen} />}
      {chosen && (
        <button
          type="button"
          class="button quiet icon"
          title="Clear the selection"
          aria-label="Clear the selection"
          onClick={() => {
            selection.value = null;
          }}
        >
          <X />
        </button>
      )}
    </div>
  );
}
