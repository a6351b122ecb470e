import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { changes, selection } from "../../../model/inspection.ts";
import { lesson, narrow } from "../../../model/layout.ts";
import { ranProgram, runStatus } from "../../../model/run.ts";
import { Answered } from "../Answered.tsx";
import { Caption } from "../Caption.tsx";
import { headline } from "../describe.ts";
import { FoldingControls } from "../FoldingControls.tsx";
import { type Unfolded, useGraph } from "../graph.ts";
import { hovered, select, selected } from "../selection.ts";
import { excerpt } from "../source.ts";
import { Canvas } from "./Canvas.tsx";
import type { Cell } from "./card.ts";
import { perform } from "./perform.ts";
import { Toolbar } from "./Toolbar.tsx";
import { newShot } from "./useCamera.ts";
import { type StageMemory, useStaging } from "./useStaging.ts";

/** Variables, records and the arrows between them: under their indexes, or with their own keys. */
export function Diagram(): JSX.Element {
  return <Answered reading={useGraph()}>{(unfolded) => <Picture {...unfolded} />}</Answered>;
}

// These are kept outside the component, so that they last while another view is open.
const memory: StageMemory = {};
const shot = newShot();

const tidyings = signal(0);

function Picture({ graph, folding, withIndexes, outlook }: Unfolded): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  // The last program's graph is still here for a moment after the next has started.
  const program = useMemo(() => JSON.stringify(ranProgram.peek()?.files), [graph]);
  const staged = useStaging(frame, memory, {
    graph,
    allCalls: folding.calls || Boolean(selected.value?.depth),
    withIndexes,
    outlook: withIndexes ? undefined : outlook,
    excerpt,
    selected: selected.value,
    setting: [program, folding, tidyings.value],
  });
  // A glimpse of a run in full flight is no guide to where things belong once it stops.
  if (runStatus.peek() === "running") memory.stage = undefined;

  function onChoose(cell: Cell | undefined): void {
    if (cell?.action) perform(cell.action, graph);
    if (cell?.finding) select(cell.finding);
    else if (!cell) selection.value = null;
  }

  const subject = [program, folding.closures, folding.prelude, withIndexes, tidyings.value].join();
  return (
    <>
      <Caption otherwise={headline(graph, withIndexes)} />
      <div class="diagram">
        <div class="frame" ref={frame}>
          {staged === "failed" && (
            <p class="empty" role="alert">
              This picture could not be fetched. Check your connection and reload the page.
            </p>
          )}
        </div>
        {typeof staged === "object" ? (
          <Canvas
            label="Variables and objects"
            scene={staged.scene}
            window={staged.window}
            framing={{ shot, subject, staysLegible: Boolean(lesson.value) && !narrow.value }}
            selected={selected.value}
            hovered={hovered.value}
            changes={changes.value}
            onChoose={onChoose}
            onHover={(finding) => {
              hovered.value = finding;
            }}
            tools={(operator, drawing) => (
              <Toolbar {...{ operator, drawing }} onTidy={() => tidyings.value++}>
                <FoldingControls />
              </Toolbar>
            )}
          />
        ) : (
          <div class="diagram-tools">{staged && <FoldingControls />}</div>
        )}
      </div>
    </>
  );
}
