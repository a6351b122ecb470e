import type { ComponentChildren, JSX } from "preact";
import type { ConstructorUsage, IndexSummary, MemoryReport, Paged } from "../data.ts";
import { seriesOf } from "../data.ts";
import { Exportable } from "../export/Exportable.tsx";
import { count, figure, printable } from "../format.ts";
import { IndexChip } from "../parts/Chip.tsx";
import { Columns } from "../parts/Sheet.tsx";
import { SourceLink } from "../SourceLink.tsx";
import { selected } from "../selection.ts";
import { covers, excerpt } from "../source.ts";

type More = (() => void) | undefined;

export function IndexTable(props: { indexes: Paged<IndexSummary>; onMore: More }): JSX.Element {
  const { indexes, onMore } = props;
  const most = Math.max(...indexes.items.map(({ recordBytes }) => recordBytes));
  return (
    <Usage
      title="By index"
      columns={["index", "#records", "#their bytes", "#wasted", "to scale"]}
      page={indexes}
      onMore={onMore}
    >
      {indexes.items.map((index) => (
        <tr key={index.id} class={rowLook(index, selected.value?.index?.id === index.id)}>
          <th scope="row">
            <IndexChip index={index} />
          </th>
          <td class="number">{figure(index.records)}</td>
          <td class="number">{figure(index.recordBytes)}</td>
          <td class={index.wastedBytes > 0 ? "number wasted-text" : "number muted"}>
            {figure(index.wastedBytes)}
          </td>
          <Bar
            used={index.recordBytes - index.wastedBytes}
            wasted={index.wastedBytes}
            most={most}
          />
        </tr>
      ))}
    </Usage>
  );
}

export function ConstructorTable(props: {
  constructors: Paged<ConstructorUsage>;
  onMore: More;
}): JSX.Element {
  const { constructors, onMore } = props;
  const total = (usage: ConstructorUsage): number => usage.recordBytes + usage.indexBytes;
  const most = Math.max(...constructors.items.map(total));
  const chosen = selected.value?.index?.body.summary;
  const isChosen = ({ id, place }: IndexSummary): boolean =>
    place && chosen?.place
      ? covers(place, chosen.place) && covers(chosen.place, place)
      : id === chosen?.id;
  return (
    <Usage
      title="By constructor"
      columns={["constructor", "#records", "#indexes", "#bytes", "to scale"]}
      page={constructors}
      onMore={onMore}
    >
      {constructors.items.map((usage) => {
        const { index, wastedBytes } = usage;
        return (
          <tr key={index.id} class={rowLook(index, isChosen(index))}>
            <th scope="row" class="constructor">
              <SourceLink place={index.place} />{" "}
              <code>{printable(index.place ? excerpt(index.place) : index.name)}</code>
            </th>
            <td class="number">{figure(usage.records)}</td>
            <td class="number">{figure(usage.indexes)}</td>
            <td class="number">{figure(total(usage))}</td>
            <Bar used={total(usage) - wastedBytes} wasted={wastedBytes} most={most} />
          </tr>
        );
      })}
    </Usage>
  );
}

export function KindTable({ report }: { readonly report: MemoryReport }): JSX.Element {
  const { kinds, otherBytes } = report;
  const most = Math.max(otherBytes, ...kinds.map(({ bytes, deadBytes }) => bytes + deadBytes));
  return (
    <Usage title="By kind" columns={["kind", "#living", "#their bytes", "#garbage", "to scale"]}>
      {kinds.map(({ kind, objects, bytes, deadBytes }) => (
        <tr key={kind}>
          <th scope="row">{kind}</th>
          <td class="number">{figure(objects)}</td>
          <td class="number">{figure(bytes)}</td>
          <td class={deadBytes > 0 ? "number" : "number muted"}>{figure(deadBytes)}</td>
          <Bar used={bytes} wasted={deadBytes} most={most} />
        </tr>
      ))}
      <tr>
        <th
          scope="row"
          title="Rounding to cell sizes, outgrown arrays, the stack and the table of Syms"
        >
          in no object
        </th>
        <td />
        <td class="number">{figure(otherBytes)}</td>
        <td />
        <Bar used={otherBytes} wasted={0} most={most} />
      </tr>
    </Usage>
  );
}

function rowLook(index: IndexSummary, isSelected: boolean): string {
  return `${seriesOf(index)} ${isSelected ? "selected" : ""}`;
}

function Usage(props: {
  title: string;
  columns: readonly string[];
  page?: Paged<unknown>;
  onMore?: More;
  children: ComponentChildren;
}): JSX.Element | null {
  const { title, columns, page, onMore, children } = props;
  if (page?.total === 0) return null;
  const hidden = page ? page.total - page.items.length : 0;
  return (
    <section>
      <h2>{title}</h2>
      <Exportable title={title}>
        {" "}
        <table class="usage" aria-label={title}>
          <Columns names={columns} />
          <tbody>{children}</tbody>
        </table>
      </Exportable>
      {hidden > 0 && (
        <p class="pager">
          {count(hidden, "smaller one")} folded away
          <button type="button" class="button quiet" disabled={!onMore} onClick={onMore}>
            Unfold more
          </button>
        </p>
      )}
    </section>
  );
}

/** The hatched part is the wasted one, as in the diagram. */
function Bar({ used, wasted, most }: { used: number; wasted: number; most: number }): JSX.Element {
  return (
    <td>
      <div class="meter">
        <span style={{ width: `${(100 * used) / most}%` }} />
        {wasted > 0 && <span class="hatched" style={{ width: `${(100 * wasted) / most}%` }} />}
      </div>
    </td>
  );
}
