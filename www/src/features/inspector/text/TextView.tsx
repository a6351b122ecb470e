import type { JSX } from "preact";
import { Answered } from "../Answered.tsx";
import { headline } from "../describe.ts";
import { FoldingControls } from "../FoldingControls.tsx";
import { count } from "../format.ts";
import { useGraph } from "../graph.ts";
import { Sheet } from "../parts/Sheet.tsx";
import { Accesses } from "../why/Accesses.tsx";
import { GraphText } from "./GraphText.tsx";

/** All that the Diagram shows, as headings and tables that a screen reader can walk. */
export function TextView(): JSX.Element {
  return (
    <Answered reading={useGraph()}>
      {({ graph, withIndexes }) => (
        <Sheet class="text-view" about={headline(graph, withIndexes)}>
          <div class="toolbar">
            <FoldingControls />
            <span class="muted">
              {count(graph.livingRecords, "record")} on{" "}
              {count(graph.livingIndexes, "index", "indexes")}
              {graph.foldedRecords > 0 && `; ${count(graph.foldedRecords, "record")} folded away`}
              {graph.foldedFrames > 0 && `; ${count(graph.foldedFrames, "call")} folded away`}
            </span>
          </div>
<<<<<<< Updated upstream
          <GraphText graph={graph} withIndexes={withIndexes} />
=======
          {graph.frames.map(({ depth, name, variables }) => (
            <Variables key={depth} owner={name} variables={variables} depth={depth} />
          ))}
          {graph.globals.total > 0 && <Variables variables={graph.globals} />}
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
>>>>>>> Stashed changes
          <Accesses />
        </Sheet>
      )}
    </Answered>
  );
}
<<<<<<< Updated upstream
=======

function Variables(props: {
  /** Of a call or a script. The globals have none. */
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
>>>>>>> Stashed changes
