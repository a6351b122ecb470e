import "./memory.css";
import { Recycle } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { step } from "../../../model/inspection.ts";
import { ranProgram } from "../../../model/run.ts";
import { runtime } from "../../../runtime/client.ts";
import { Answered } from "../Answered.tsx";
import type { MemoryReport } from "../data.ts";
import { Exportable } from "../export/Exportable.tsx";
import { count, figure, size } from "../format.ts";
import { Figures, Sheet } from "../parts/Sheet.tsx";
import { say } from "../phrase.tsx";
import { useReading } from "../reading.ts";
import { ContaminationNote } from "./ContaminationNote.tsx";
import { History } from "./History.tsx";
import { Pages } from "./Pages.tsx";
import { ConstructorTable, IndexTable, KindTable } from "./tables.tsx";

const FIRST_ROWS = 8;
/** Rows are largest first, so those past this many have little to tell. */
const MOST_ROWS = 2048;

/** Where the bytes are, how they came to be there, and which of them are wasted. */
export function MemoryView(): JSX.Element {
  const [rows, setRows] = useState(FIRST_ROWS);
  const reading = useReading(() => runtime.request("memory", { count: rows }), [rows]);
  const onMore = rows < MOST_ROWS ? () => setRows(rows * 4) : undefined;
  return (
    <Answered reading={reading}>
      {(report) => (
        <Sheet
          class="memory-view"
          about={say`Every byte of the heap, the prelude's included. Garbage stays until a collection frees it.`}
        >
          <Totals report={report} />
          {report.contamination.map((found) => (
            <ContaminationNote key={found.index.id} found={found} />
          ))}
          <section>
            <div class="toolbar">
              <h2>The pages</h2>
              <span class="spacer" />
              <Collect />
            </div>
            <Pages />
          </section>
          <section>
            <h2>The heap over time</h2>
            <Exportable title="The heap over time">
              <History report={report} />
            </Exportable>
          </section>
          <IndexTable indexes={report.indexes} onMore={onMore} />
          <ConstructorTable constructors={report.constructors} onMore={onMore} />
          <KindTable report={report} />
        </Sheet>
      )}
    </Answered>
  );
}

function Totals({ report }: { readonly report: MemoryReport }): JSX.Element {
  const { bytes, objects, collections, kinds } = report;
  const records = kinds.find(({ kind }) => kind === "record");
  const deadBytes = kinds.reduce((sum, kind) => sum + kind.deadBytes, 0);
  const deadObjects = kinds.reduce((sum, kind) => sum + kind.deadObjects, 0);
  return (
    <Figures
      figures={[
        ["In all", size(bytes), count(objects, "object")],
        ["Records", size(records?.bytes ?? 0), `${figure(records?.objects ?? 0)} living`],
        ["Garbage", size(deadBytes), count(deadObjects, "object")],
        ["Collections", figure(collections), "so far"],
      ]}
    />
  );
}

function Collect(): JSX.Element {
  const moment = [ranProgram.value, step.value];
  const [last, setLast] = useState<{ text: string; moment: unknown[] }>();
  async function collect(): Promise<void> {
    const freed = await runtime.request("collect", null).catch(() => undefined);
    const named = freed?.records ? `, including ${freed.records}` : "";
    const text =
      freed && `Freed ${size(freed.bytes)} in ${count(freed.objects, "object")}${named}.`;
    setLast({ text: text ?? "There is no heap to collect.", moment });
  }
  return (
    <>
      <span aria-live="polite" class="muted">
        {last?.moment.every((part, at) => part === moment[at]) && last.text}
      </span>
      <button type="button" class="button" onClick={collect}>
        <Recycle />
        Collect
      </button>
    </>
  );
}
