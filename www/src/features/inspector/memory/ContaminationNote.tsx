import { TriangleAlert } from "lucide-preact";
import type { JSX } from "preact";
import type { Contamination } from "../data.ts";
import { count, figure, size } from "../format.ts";
import { Chip, IndexChip } from "../parts/Chip.tsx";
import { code, listed, type Phrase, Said, say } from "../phrase.tsx";
import { SourceLink } from "../SourceLink.tsx";
import { excerpt } from "../source.ts";

const NAMED = 4;

/** A contaminated index, the lines that did it, and what `sep` would save. */
export function ContaminationNote({ found }: { readonly found: Contamination }): JSX.Element {
  const { index, keys, culprits, culprit, wastedBytes, bytesPerNewRecord } = found;
  const names = keys.items.slice(0, NAMED).map(({ key }) => key);
  const lines = new Map(
    keys.items.map(({ addedAt }) => [`${addedAt.line} ${addedAt.file}`, addedAt]),
  );
  return (
    <section class="contamination">
      <h2>
        <TriangleAlert /> <IndexChip index={index} /> is contaminated
      </h2>
      <p>
        <Said
          phrase={say`${listed(names, keys.total)} ${keys.total === 1 ? "is" : "are"} defined by ${figure(culprits)} of its ${count(index.records, "record")}, yet every new record pays ${size(bytesPerNewRecord)} for the room. So far that wastes ${size(wastedBytes)}.`}
        />
      </p>
      {[...lines].slice(0, NAMED).map(([line, place]) => (
        <p key={line} class="culprit">
          <SourceLink place={place} /> <code>{excerpt(place)}</code>
        </p>
      ))}
      <p>
        <Said phrase={advice(found)} />{" "}
        {culprit !== undefined && <Chip id={culprit} name="Select the record" />}
      </p>
    </section>
  );
}

function advice(found: Contamination): Phrase {
  const { culprits, sepCostBytes, sepSavesBytes, bytesPerNewRecord } = found;
  const remedy = say`Calling ${code("sep")} on ${culprits === 1 ? "that record" : "those records"} first`;
  const cost = `${size(sepCostBytes)} for ${culprits === 1 ? "an index of its own" : "indexes of their own"}`;
  if (sepSavesBytes > 0) return say`${remedy} would save ${size(sepSavesBytes)}, after ${cost}.`;
  const needed = Math.floor(-sepSavesBytes / Math.max(1, bytesPerNewRecord)) + 1;
  return say`${remedy} would save ${size(sepSavesBytes + sepCostBytes)} but take ${cost}. That pays after ${count(needed, "more record")}.`;
}
