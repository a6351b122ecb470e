import type { JSX } from "preact";
import type { SourcePlace } from "./data.ts";
import { highlight, highlightSelection, isCurrent, reveal } from "./source.ts";

/** `line 4`, which leads there as long as the file is as it ran. */
export function SourceLink({
  place,
}: {
  readonly place: SourcePlace | undefined;
}): JSX.Element | null {
  if (!place) return null;
  return (
    <button
      type="button"
      class="source-link"
      title={place.file}
      disabled={!isCurrent(place)}
      onPointerEnter={() => highlight(place)}
      onPointerLeave={highlightSelection}
      onClick={() => reveal(place)}
    >
      line {place.line}
    </button>
  );
}
