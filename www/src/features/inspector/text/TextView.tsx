import type { JSX } from "preact";
import { Answered } from "../Answered.tsx";
import { type Binding, isIndex, isRecord, type Paged, rowsOf } from "../data.ts";
import { headline } from "../describe.ts";
import { FoldingControls } from "../FoldingControls.tsx";
import { setWindow, showMoreVariables } from "../folding.ts";
import { count, printable, size } from "../format.ts";
import { useGraph } from "../graph.ts";
import { Chip, Value } from "../parts/Chip.tsx";
import { marksOf } from "../parts/marks.ts";
import { Pager } from "../parts/Pager.tsx";
import { Columns, Sheet } from "../parts/Sheet.tsx";
import { SourceLink } from "../SourceLink.tsx";
import { tag } from "../tags.ts";
import { Accesses } from "../why/Accesses.tsx";
import { FamilyTable } from "./FamilyTable.tsx";

const PAGE = 16;

/** All that the Diagram shows, as headings and tables that a screen reader can walk. */
export function TextView(): JSX.Element {
  return (
    <Answered reading={useGraph()}>
      {({ graph }) => (
        <Sheet class="text-view" about={headline(graph)}>
          <div class="toolbar">
            <FoldingControls />
            <span class="muted">
              {count(graph.livingRecords, "record")} on{" "}
              {count(graph.livingIndexes, "index", "indexes")}
              {graph.foldedRecords > 0 && `; ${count(graph.foldedRecords, "record")} folded away`}
              {graph.foldedFrames > 0 && `; ${count(graph.foldedFrames, "call")} folded away`}
            </span>
          </div>
          {graph.frames.map(({ depth, name, variables }) => (
            <Variables
              key={depth}
              title={`Variables of ${name}`}
              variables={variables}
              depth={depth}
            />
          ))}
          {graph.globals.total > 0 && <Variables title="Globals" variables={graph.globals} />}
          {graph.objects.filter(isIndex).map((index) => (
            <FamilyTable key={index.id} index={index} graph={graph} />
          ))}
          {graph.objects
            .filter((object) => !isIndex(object) && !isRecord(object))
            .map(({ id, name, bytes, place, body }) => (
              <section key={id}>
                <h2>
                  <Chip id={id} name={name} /> <small>{size(bytes)}</small>{" "}
                  <SourceLink place={place} />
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
          <Accesses />
        </Sheet>
      )}
    </Answered>
  );
}

function Variables(props: {
  title: string;
  variables: Paged<Binding>;
  depth?: number;
}): JSX.Element {
  const { title, variables, depth } = props;
  const hidden = variables.total - variables.from - variables.items.length;
  return (
    <section>
      <h2>
        {printable(title)}{" "}
        {variables.from > 0 && <small>after the first {count(variables.from, "variable")}</small>}
      </h2>
      <Rows label={title} rows={variables} tagOf={({ name }) => tag.variable(name, depth)} />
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
