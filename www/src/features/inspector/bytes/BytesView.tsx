import "./bytes.css";
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { runtime } from "../../../runtime/client.ts";
import { Answered } from "../Answered.tsx";
import {
  type Graph,
  type HeapObject,
  isRecord,
  type RecordObject,
  seriesOf,
  variablesOf,
} from "../data.ts";
import { Exportable } from "../export/Exportable.tsx";
import { IndexChip } from "../parts/Chip.tsx";
import { scrollTo } from "../parts/marks.ts";
import { Pager, pageOf } from "../parts/Pager.tsx";
import { type Option, Picker } from "../parts/Picker.tsx";
import { Sheet } from "../parts/Sheet.tsx";
import { say } from "../phrase.tsx";
import { useReading } from "../reading.ts";
import { selected, selectObject } from "../selection.ts";
import { Layout, Sizes } from "./Layout.tsx";

const PAGE = 16;
/** The picker offers this many objects. The other views, and each pointer here, lead to the rest. */
const OFFERED = 100;

/** One object's memory, field by field, beside the same object on a 64-bit machine. */
export function BytesView(): JSX.Element {
  const reading = useReading(async () => {
    const query = { budget: OFFERED, rows: OFFERED, closures: true, prelude: false, unfold: [] };
    const graph = await runtime.request("graph", query);
    const records = graph?.objects.filter(isRecord) ?? [];
    // A built-in module is a record too, but not the one that anyone came to see.
    const isOwn = ({ place, body }: RecordObject): boolean =>
      body.descriptor !== undefined || place?.file.startsWith("std:") === false;
    const first = records.find(isOwn) ?? records[0] ?? graph?.objects[0];
    return graph && first && { options: optionsOf(graph), first };
  }, []);
  const chosen = selected.value?.object;
  const fallback = reading.answer ?? (chosen && { options: [], first: chosen });
  return (
    <Answered
      reading={{ ...reading, answer: fallback }}
      empty="There is no object here yet. A record, a closure or a fiber would be one."
    >
      {({ options, first }) => {
        const object = chosen ?? first;
        const index = selected.value?.index?.body.summary;
        return (
          <Sheet
            class={`bytes-view ${index ? seriesOf(index) : ""}`}
            about={say`The object's actual bytes, lowest address first. A value is eight of them: a Dec, or a tag and a payload inside a NaN.`}
          >
            <div class="toolbar">
              <Picker
                label="Object to show"
                options={options}
                chosen={object}
                onChoose={selectObject}
              />
              {index && index.id !== object.id && <IndexChip index={index} />}
            </div>
            <Layouts key={object.id} object={object} />
          </Sheet>
        );
      }}
    </Answered>
  );
}

/** Each object with the variable that holds it, and the Strs and Syms that variables hold. */
function optionsOf(graph: Graph): Option[] {
  const names = new Map(graph.objects.map(({ id, name }) => [id, name]));
  for (const { name, value } of variablesOf(graph)) {
    if (value.id !== undefined) names.set(value.id, `${value.text} (${name})`);
  }
  return [...names].map(([id, name]) => ({ id, name }));
}

function Layouts({ object: { id } }: { readonly object: HeapObject }): JSX.Element | null {
  const slot = selected.value?.slot;
  const [from, setFrom] = useState(0);
  useEffect(() => void (slot !== undefined && setFrom(pageOf(slot, PAGE))), [slot]);
  const { answer } = useReading(async () => {
    const bytes = await runtime.request("bytes", { id, from, count: PAGE });
    // A block's first entries may be no slots, so the keys are read from a page earlier.
    const window = { from: Math.max(0, from - PAGE), count: 2 * PAGE };
    const object = await runtime.request("object", { id, ...window });
    return bytes && object && { ...bytes, object };
  }, [from]);
  const pair = useRef<HTMLDivElement>(null);
  useEffect(
    () => scrollTo(pair.current?.querySelector(".selected")),
    [slot, answer?.actual.blocks.at(-1)?.fields.from],
  );
  if (!answer) return null;

  const { actual, packed, object } = answer;
  const longest = actual.blocks
    .map(({ fields }) => fields)
    .filter(({ total, items }) => items.length < total)
    .sort((a, b) => b.total - a.total)[0];
  return (
    <>
      <Sizes layouts={[actual, packed]} />
      {longest && <Pager what="entries" page={longest} length={PAGE} onTurn={setFrom} />}
      <Exportable title={`The bytes of ${object.name}`}>
        <div class="pair" ref={pair}>
          <Layout object={object} layout={actual} isComputed={false} />
          <Layout object={object} layout={packed} isComputed={true} />
        </div>
      </Exportable>
    </>
  );
}
