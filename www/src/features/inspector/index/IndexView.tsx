import "./index.css";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { runtime } from "../../../runtime/client.ts";
import { Answered } from "../Answered.tsx";
import { type IndexSummary, isIndex, itemAt, seriesOf } from "../data.ts";
import { Exportable } from "../export/Exportable.tsx";
import { count, figure, size } from "../format.ts";
import { Pager, pageOf } from "../parts/Pager.tsx";
import { Picker } from "../parts/Picker.tsx";
import { Figures, Sheet } from "../parts/Sheet.tsx";
import { say } from "../phrase.tsx";
import { useReading } from "../reading.ts";
import { SourceLink } from "../SourceLink.tsx";
import { selected, selectObject } from "../selection.ts";
import { excerpt } from "../source.ts";
import { Accesses } from "../why/Accesses.tsx";
import { canBeTyped, Probe } from "./Probe.tsx";
import { MapTable, SlotTable } from "./tables.tsx";

const PAGE = 32;
/** The picker offers this many indexes at a time. */
const OFFERED = 200;

/** An index's map as it lies in memory, and any key's way through it. */
export function IndexView(): JSX.Element {
  const [from, setFrom] = useState(0);
  const reading = useReading(async () => {
    const indexes = await runtime.request("indexes", { from, count: OFFERED });
    if (indexes?.items.length === 0 && from > 0) setFrom(0);
    return indexes?.items[0] && indexes;
  }, [from]);
  return (
    <Answered reading={reading} empty="There is no index here yet. The first record brings one.">
      {(indexes) => {
        const index = selected.value?.index?.body.summary ?? busiest(indexes.items);
        return (
          <Sheet
            class={`index-view ${seriesOf(index)}`}
            about={say`An index is a hash map from keys to slots. Type a key to watch the real lookup.`}
          >
            <div class="toolbar">
              <Picker
                label="Index to show"
                options={indexes.items.map(({ id, name, place }) => ({
                  id,
                  name: place ? `${name}: ${excerpt(place).slice(0, 40)}` : name,
                }))}
                chosen={index}
                onChoose={selectObject}
              />
              <span class="muted">
                {count(index.records, "record")}, {size(index.bytes)} of its own
              </span>
              <SourceLink place={index.place} />
            </div>
            <Pager what="indexes" page={indexes} length={OFFERED} onTurn={setFrom} />
            <Inside key={index.id} id={index.id} />
            <Accesses index={index} />
          </Sheet>
        );
      }}
    </Answered>
  );
}

function busiest(indexes: readonly IndexSummary[]): IndexSummary {
  return indexes.reduce((best, index) => (index.records > best.records ? index : best));
}

function Inside({ id }: { readonly id: number }): JSX.Element | null {
  const { index, slot, key: named } = selected.value ?? {};
  const ofSlot = index && itemAt(index.body.slots, slot ?? -1)?.key;
  const selectedKey = named ?? (ofSlot && (canBeTyped(ofSlot) ? ofSlot : ""));
  const [key, setKey] = useState(selectedKey ?? "");
  useEffect(() => void (selectedKey !== undefined && setKey(selectedKey)), [selectedKey]);
  const lookup = useReading(
    async () => (key.trim() ? runtime.request("lookup", { id, key }) : undefined),
    [key],
  );

  const [mapFrom, setMapFrom] = useState(0);
  const [slotsFrom, setSlotsFrom] = useState(0);
  const home = lookup.answer?.cells[0]?.position;
  const found = lookup.answer?.slot ?? slot;
  useEffect(() => {
    // The page starts just before the probe, unless the whole probe is on the first page.
    const last = (home ?? 0) + (lookup.answer?.cells.length ?? 0);
    if (home !== undefined) setMapFrom(last <= PAGE ? 0 : Math.max(0, home - 2));
  }, [home]);
  useEffect(() => void (found !== undefined && setSlotsFrom(pageOf(found, PAGE))), [found]);

  const { answer } = useReading(async () => {
    const map = await runtime.request("indexMap", { id, from: mapFrom, count: PAGE });
    const object = await runtime.request("object", { id, from: slotsFrom, count: PAGE });
    return map && isIndex(object) ? { map, object } : undefined;
  }, [mapFrom, slotsFrom]);
  if (!answer) return null;

  const { map, object } = answer;
  const { summary, cells, runStart, runFirst, runStep, runLength } = map;
  return (
    <>
      <Figures
        figures={[
          ["nextLoc", figure(summary.nextLoc), "slots given out"],
          ["stepLimit", figure(map.stepLimit), "longest probe"],
          ["stepTarget", figure(map.stepTarget), "grows past this"],
          ["capacity", figure(cells.total), `${count(map.count, "place")} taken`],
        ]}
      />
      <Probe map={map} text={key} onText={setKey} reading={lookup} />
      {runLength > 0 && (
        <p class="muted">
          The Int keys from <code>{intKey(runFirst)}</code> to{" "}
          <code>{intKey(runFirst + (runLength - 1) * runStep)}</code>
          {runStep > 1 && `, in steps of ${figure(runStep)},`} lie in order from slot{" "}
          {figure(runStart)}, so they need no probe
          {map.isLarge && ", and in an index this large no place in the map"}.
        </p>
      )}
      <Exportable title={`The map of ${summary.name}`}>
        <div class="pair">
          <section>
            <h2>
              The map <small>by hash</small>
            </h2>
            <Pager what="places" page={cells} length={PAGE} onTurn={setMapFrom} />
            <MapTable map={map} lookup={lookup.answer} />
          </section>
          <section>
            <h2>
              The counts <small>by slot</small>
            </h2>
            <Pager what="slots" page={object.body.slots} length={PAGE} onTurn={setSlotsFrom} />
            <SlotTable index={object} found={lookup.answer?.slot} />
          </section>
        </div>
      </Exportable>
    </>
  );
}

/** An Int key as the source would have it. */
function intKey(number: number): string {
  return number < 0 ? `@(${number})` : `@${number}`;
}
