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
          <GraphText graph={graph} withIndexes={withIndexes} />
          <Accesses />
        </Sheet>
      )}
    </Answered>
  );
}
