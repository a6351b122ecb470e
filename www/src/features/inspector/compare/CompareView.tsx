import "./compare.css";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { runtime } from "../../../runtime/client.ts";
import { Answered } from "../Answered.tsx";
import { type Comparison, isRecord, type ObjectId, type RecordObject } from "../data.ts";
import { Exportable } from "../export/Exportable.tsx";
import { count, figure, printable, size } from "../format.ts";
import { type Option, Picker } from "../parts/Picker.tsx";
import { Columns, Sheet } from "../parts/Sheet.tsx";
import { say } from "../phrase.tsx";
import { useReading } from "../reading.ts";
import { readIndexes, selected, selectObject } from "../selection.ts";
import { bytesFor, type Layout, layoutsOf } from "./layouts.ts";
import { Picture } from "./Picture.tsx";
import { Plot } from "./Plot.tsx";
import { Swatch } from "./Swatch.tsx";
import { Times } from "./Times.tsx";
import { BalancedTree, TransitionTree } from "./Trees.tsx";

interface Subject {
  readonly options: readonly Option[];
  readonly chosen: Option;
  readonly comparison: Comparison;
}

/** A lone record is also measured as this many like it. */
const LIKE_IT = 100;

/** The selected record, or all the records of an index, in eight layouts. */
export function CompareView(): JSX.Element {
  const { object, index } = selected.value ?? {};
  const record = isRecord(object) ? object : undefined;
  const reading = useReading(() => readSubject(record, index?.id), [record?.id, index?.id]);
  return (
    <Answered reading={reading} empty="There is no record here to compare.">
      {({ options, chosen, comparison }) => (
        <Sheet
          class="compare-view"
          about={say`The same data in eight layouts. Each is really built, apart from the program's heap, and measured.`}
        >
          <div class="toolbar">
            <Picker
              label="Records to compare"
              options={options}
              chosen={chosen}
              onChoose={selectObject}
            />
          </div>
          <Results subject={chosen.id} comparison={comparison} />
        </Sheet>
      )}
    </Answered>
  );
}

/** With nothing suitable selected, the index that has the most records. */
async function readSubject(record?: RecordObject, index?: number): Promise<Subject | undefined> {
  const indexes = (await readIndexes()).filter(({ records }) => records > 0);
  const isOwn = (file = ""): number => Number(!file.startsWith("std:"));
  const families = indexes
    .toSorted((a, b) => isOwn(b.place?.file) - isOwn(a.place?.file) || b.records - a.records)
    .map(({ id, name, records }) => ({ id, name: `${count(records, "record")} on ${name}` }));
  const alone = record && { id: record.id, name: `${record.name} alone` };
  const chosen = alone ?? families.find(({ id }) => id === index) ?? families[0];
  const comparison = chosen && (await runtime.request("compare", { id: chosen.id }));
  return comparison && { options: families, chosen, comparison };
}

function Results({
  subject,
  comparison,
}: {
  subject: ObjectId;
  comparison: Comparison;
}): JSX.Element {
  const { records, counts, keys, foldedKeys } = comparison;
  const [wanted, setWanted] = useState<string>();
  const key = wanted !== undefined && keys.includes(wanted) ? wanted : keys.at(-1);
  const stepsOf = ({ steps }: Layout): number | undefined => steps[keys.indexOf(key ?? "")];
  const layouts = layoutsOf(comparison);
  const built = counts.at(-1) ?? 1;
  const all = records > 1 ? records : Math.min(LIKE_IT, built);
  const totals = layouts.map((layout) => bytesFor(layout, counts, all));
  const heading = records > 1 ? `All ${figure(all)}` : `${figure(all)} like it`;
  return (
    <>
      <div>
        <Exportable title="Bytes in each layout">
          <table class="bytes" aria-label="Bytes in each layout">
            <Columns names={["Layout", "#One record", "#Each more", `#${heading}`, "To scale"]} />
            <tbody>
              {layouts.map((layout, at) => (
                <tr key={layout.label} class={layout.look}>
                  <th scope="row">
                    <Swatch /> {layout.title}
                  </th>
                  <td class="number">{size(bytesFor(layout, counts, 1))}</td>
                  <td class="number">
                    {size(bytesFor(layout, counts, built) - bytesFor(layout, counts, built - 1))}
                  </td>
                  <td class="number">
                    {all > built && "≈ "}
                    {size(totals[at] ?? 0)}
                  </td>
                  <td>
                    <span
                      class="meter"
                      style={{ width: `${(100 * (totals[at] ?? 0)) / Math.max(...totals)}%` }}
                    />
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        </Exportable>
        <p class="muted note">
          What the records share is counted, and the objects that they refer to are not.
          {all > built && ` The first ${figure(built)} were built, and the rest are estimated.`}
          {foldedKeys > 0 &&
            ` ${count(foldedKeys, "further key is", "further keys are")} left out.`}
        </p>
      </div>
      <Plot layouts={layouts} counts={counts} />
      <div class="toolbar">
        <h2>The time of a lookup</h2>
        <span class="spacer" />
        {key !== undefined && (
          <select
            class="field picker"
            aria-label="Field to find"
            value={key}
            onChange={({ currentTarget }) => setWanted(currentTarget.value)}
          >
            {keys.map((option) => (
              <option key={option} value={option} translate={false}>
                find {printable(option)}
              </option>
            ))}
          </select>
        )}
      </div>
      {key !== undefined && (
        <div>
          <Times {...{ subject, layouts }} sought={key} position={keys.indexOf(key)} />
        </div>
      )}
      <h2>The first record in each</h2>
      {layouts.map((layout) => (
        <section key={layout.label} class={`compared ${layout.look}`} aria-label={layout.title}>
          <h3>
            <Swatch /> {layout.title}
          </h3>
          <p class="muted">{layout.about}</p>
          <Exportable title={layout.title}>
            <Picture parts={layout.parts} />
            <LayoutTree layout={layout} sought={key} />
          </Exportable>
          {key !== undefined && (
            <p>
              <b>
                To find <code>{printable(key)}</code>:
              </b>{" "}
              {layout.work(stepsOf(layout) ?? 0)}
            </p>
          )}
        </section>
      ))}
    </>
  );
}

function LayoutTree({
  layout,
  sought,
}: {
  layout: Layout;
  sought: string | undefined;
}): JSX.Element | null {
  const { nodes, foldedNodes, label } = layout;
  if (nodes.length === 0) return null;
  const [Tree, one, many] =
    label === "classes" ? [TransitionTree, "class", "classes"] : [BalancedTree, "node", "nodes"];
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it.
    <div class="wide" tabIndex={0}>
      <Tree nodes={nodes} sought={sought} />
      {foldedNodes > 0 && (
        <p class="muted note">
          {count(foldedNodes, `more ${one} is`, `more ${many} are`)} not drawn.
        </p>
      )}
    </div>
  );
}
