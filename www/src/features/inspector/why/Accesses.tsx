/** The field accesses of the source, with their hits and misses. */

import "./why.css";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { step } from "../../../model/inspection.ts";
import { countSteps } from "../../../model/moves.ts";
import { overview, ranProgram } from "../../../model/run.ts";
import { runtime } from "../../../runtime/client.ts";
import type { FieldAccess, IndexSummary } from "../data.ts";
import { count, figure, printable } from "../format.ts";
import { Chip } from "../parts/Chip.tsx";
import { Columns } from "../parts/Sheet.tsx";
import { code, Said, say } from "../phrase.tsx";
import { useReading } from "../reading.ts";
import { SourceLink } from "../SourceLink.tsx";
import { excerpt } from "../source.ts";
import { describeIndexes, diagnose } from "./words.ts";

const FIRST_ROWS = 8;
const LONGEST_SOURCE = 40;

/** With `index`, those that have met it; but the worst of all is pointed out whichever it met. */
export function Accesses({ index }: { readonly index?: IndexSummary }): JSX.Element | null {
  const [rows, setRows] = useState(FIRST_ROWS);
  const { answer, arrived } = useReading(async () => {
    const listed = await runtime.request("accesses", { index: index?.id, count: rows });
    const worst = (await runtime.request("accesses", { count: 1 }))?.items[0];
    return listed && { listed, worst };
  }, [index?.id, rows, overview.value]);
  if (!arrived || !ranProgram.value) return null;
  const { listed, worst } = answer ?? {};
  const more = listed ? listed.total - listed.items.length : 0;
  return (
    <section class="accesses">
      <h2>
        Field accesses{" "}
        <small>
          {index && `that met ${index.name}, `}
          {step.value === null ? "in the whole run" : "up to this step"}
        </small>
      </h2>
      {worst?.thrashes && (
        <p class="thrashing">
          <Said phrase={say`${code(sourceOf(worst))} on `} />
          <SourceLink place={worst.place} /> thrashes. <Said phrase={diagnose(worst)} />
        </p>
      )}
      {!listed && (
        <button type="button" class="button" onClick={countSteps}>
          Count hits and misses
        </button>
      )}
      {listed?.total === 0 && <p class="muted">None.</p>}
      {listed && listed.total > 0 && (
        <table aria-label="Field accesses">
          <Columns names={["access", "#hits", "#misses", "indexes met"]} />
          <tbody>
            {listed.items.map((access, at) => (
              <Row key={at} access={access} />
            ))}
          </tbody>
        </table>
      )}
      {more > 0 && (
        <button type="button" class="button quiet" onClick={() => setRows(rows * 4)}>
          Show more of the other {count(more, "access", "accesses")}
        </button>
      )}
    </section>
  );
}

function Row({ access }: { readonly access: FieldAccess }): JSX.Element {
  const { place, hits, misses, indexes, indexCount, isWrite, thrashes } = access;
  return (
    <tr>
      <th scope="row">
        <code>{printable(sourceOf(access))}</code> {isWrite && <span class="muted">written, </span>}
        <SourceLink place={place} /> {thrashes && <strong class="thrashes">thrashes</strong>}
      </th>
      <td class="number">{figure(hits)}</td>
      <td class="number">{figure(misses)}</td>
      <td>
        {indexCount > indexes.length
          ? describeIndexes(access)
          : indexes.map(({ id, name }) => <Chip key={id} id={id} name={name} />)}
      </td>
    </tr>
  );
}

/** The key is at the end, so a long access loses its start. */
function sourceOf({ place }: FieldAccess): string {
  const from = Math.max(place.from, place.to - LONGEST_SOURCE);
  return `${from > place.from ? "…" : ""}${excerpt({ ...place, from })}`;
}
