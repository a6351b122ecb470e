import type { JSX } from "preact";
import {
  type Binding,
  type Graph,
  isIndex,
  isRecord,
  type Paged,
  type RecordObject,
  rowsOf,
} from "../data.ts";
import { setWindow, showMoreRecords, showMoreVariables } from "../folding.ts";
import { count, printable, size } from "../format.ts";
import { Chip, IndexChip, Value } from "../parts/Chip.tsx";
import { marksOf } from "../parts/marks.ts";
import { Pager } from "../parts/Pager.tsx";
import { Columns } from "../parts/Sheet.tsx";
import { SourceLink } from "../SourceLink.tsx";
import { tag } from "../tags.ts";
import { FamilyTable } from "./FamilyTable.tsx";

const PAGE = 16;

/** A graph as headings and tables: a table for each index, or else one for each record. */
export function GraphText({
  graph,
  withIndexes,
}: {
  graph: Graph;
  withIndexes: boolean;
}): JSX.Element {
  return (
    <>
      {graph.frames.map(({ depth, name, variables }) => (
        <Variables key={depth} owner={name} variables={variables} depth={depth} />
      ))}
      {graph.globals.total > 0 && <Variables variables={graph.globals} />}
      {withIndexes
        ? graph.objects
            .filter(isIndex)
            .map((index) => <FamilyTable key={index.id} index={index} graph={graph} />)
        : graph.objects
            .filter(isRecord)
            .toSorted((a, b) => a.id - b.id)
            .map((record) => <Fields key={record.id} record={record} graph={graph} />)}
      {!withIndexes && graph.foldedRecords > 0 && (
        <button type="button" class="button quiet" onClick={() => showMoreRecords(graph)}>
          Unfold some of {count(graph.foldedRecords, "more record")}
        </button>
      )}
      {graph.objects
        .filter((object) => !isIndex(object) && !isRecord(object))
        .map(({ id, name, bytes, place, body }) => (
          <section key={id}>
            <h2>
              <Chip id={id} name={name} /> <small>{size(bytes)}</small> <SourceLink place={place} />
            </h2>
            <Rows label={name} rows={rowsOf(body)} tagOf={(_, row) => tag.slot(id, row)} />
            <Pager
              what="rows"
              page={rowsOf(body)}
              length={PAGE}
              onTurn={(from) => setWindow(id, { from, count: PAGE })}
            />
          </section>
        ))}
    </>
  );
}

/** A record with its own keys. */
function Fields({ record, graph }: { record: RecordObject; graph: Graph }): JSX.Element {
  const { id, name, body, isLiving } = record;
  const index = graph.objects.filter(isIndex).find((object) => object.id === body.index);
  const fields = body.slots.items.flatMap(({ key, value }, at) =>
    key && value ? { key, value, slot: body.slots.from + at } : [],
  );
  return (
    <section>
      <h2 class={marksOf(tag.object(id))}>
        <Chip id={id} name={name} /> {index && <IndexChip index={index.body.summary} />}
        {body.isMarked && <small>marked by sep</small>}
        {!isLiving && <small>garbage</small>}
      </h2>
      {body.fields === 0 ? (
        <p class="muted">Nothing.</p>
      ) : (
        <table aria-label={`Fields of ${name}`}>
          <Columns names={["key", "value"]} />
          <tbody>
            {fields.map(({ key, value, slot }) => (
              <tr key={slot} class={marksOf(tag.slot(id, slot), tag.column(body.index, slot))}>
                <th scope="row">
                  <code class="key-text">{printable(key)}</code>
                </th>
                <td>
                  <Value value={value} />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      {fields.length < body.fields && (
        <Pager
          what="slots"
          page={body.slots}
          length={PAGE}
          onTurn={(from) => setWindow(body.index, { from, count: PAGE })}
        />
      )}
    </section>
  );
}

function Variables(props: {
  /** A call or a script. The globals have none. */
  owner?: string;
  variables: Paged<Binding>;
  depth?: number;
}): JSX.Element {
  const { owner, variables, depth } = props;
  const title = owner === undefined ? "Globals" : "Variables of ";
  const hidden = variables.total - variables.from - variables.items.length;
  return (
    <section>
      <h2>
        {title}
        <span translate={false}>{printable(owner ?? "")}</span>{" "}
        {variables.from > 0 && <small>after the first {count(variables.from, "variable")}</small>}
      </h2>
      <Rows
        label={title + (owner ?? "")}
        rows={variables}
        tagOf={({ name }) => tag.variable(name, depth)}
      />
      {hidden > 0 && (
        <button type="button" class="button quiet" onClick={showMoreVariables}>
          Unfold {count(hidden, "more variable")}
        </button>
      )}
    </section>
  );
}

function Rows(props: {
  label: string;
  rows: Paged<Binding>;
  tagOf: (binding: Binding, row: number) => string;
}): JSX.Element {
  const { label, rows, tagOf } = props;
  if (rows.total === 0) return <p class="muted">Nothing.</p>;
  return (
    <table aria-label={label}>
      <Columns names={["name", "value", "type"]} />
      <tbody>
        {rows.items.map((binding, at) => (
          <tr key={at} class={marksOf(tagOf(binding, rows.from + at))}>
            <th scope="row">
              <code>{printable(binding.name)}</code>
            </th>
            <td>
              <Value value={binding.value} />
            </td>
            <td class="muted">
              {binding.value.type}
              {binding.cell !== undefined && ", in a shared cell"}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
