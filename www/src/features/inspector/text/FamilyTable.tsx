import type { JSX } from "preact";
import {
  type Graph,
  type IndexObject,
  isRecord,
  itemAt,
  type RecordObject,
  seriesOf,
  slotsShown,
} from "../data.ts";
import { describeIndex } from "../describe.ts";
import { setWindow, showMoreRecords } from "../folding.ts";
import { count, figure, printable } from "../format.ts";
import { Chip, IndexChip, Value } from "../parts/Chip.tsx";
import { marksOf } from "../parts/marks.ts";
import { Pager } from "../parts/Pager.tsx";
import { Said } from "../phrase.tsx";
import { SourceLink } from "../SourceLink.tsx";
import { tag } from "../tags.ts";

const PAGE = 8;

/** An index's keys as the headings of columns, and its records as the rows. */
export function FamilyTable({ index, graph }: { index: IndexObject; graph: Graph }): JSX.Element {
  const { id, name, place, body } = index;
  const records = graph.objects.filter(isRecord).filter((record) => record.body.index === id);
  const { slots } = slotsShown(index, records);
  const hidden = body.summary.records - records.filter(({ isLiving }) => isLiving).length;
  return (
    <section class={seriesOf(body.summary)}>
      <h2>
        <IndexChip index={body.summary} /> <SourceLink place={place} />
      </h2>
      <p class="muted">
        <Said phrase={describeIndex(body.summary)} />
      </p>
      <div class="wide">
        <table aria-label={`Records on ${name}`}>
          <thead>
            <tr>
              <th scope="col">record</th>
              {slots.map((slot) => (
                <th key={slot} scope="col" class={marksOf(tag.slot(id, slot))}>
                  <code class="key-text">
                    {printable(itemAt(body.slots, slot)?.key ?? "no key")}
                  </code>{" "}
                  slot {figure(slot)}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {records.map((record) => (
              <tr key={record.id} class={marksOf(tag.object(record.id))}>
                <th scope="row">
                  <Chip id={record.id} name={record.name} />
                  {record.body.isMarked && " marked by sep"}
                  {!record.isLiving && " garbage"}
                </th>
                {slots.map((slot) => (
                  <td key={slot} class={marksOf(tag.slot(record.id, slot), tag.column(id, slot))}>
                    <Slot record={record} slot={slot} />
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <Pager
        what="slots"
        page={body.slots}
        length={PAGE}
        onTurn={(from) => setWindow(id, { from, count: PAGE })}
      />
      {hidden > 0 && (
        <button type="button" class="button quiet" onClick={() => showMoreRecords(graph)}>
          Unfold some of {count(hidden, "more record")}
        </button>
      )}
    </section>
  );
}

function Slot({ record, slot }: { record: RecordObject; slot: number }): JSX.Element {
  const { slots } = record.body;
  const held = itemAt(slots, slot);
  if (held?.value) return <Value value={held.value} />;
  if (held) return <span class="wasted-text">udf, wasted</span>;
  return <i class="muted">{slot < slots.total ? "folded" : "no slot"}</i>;
}
