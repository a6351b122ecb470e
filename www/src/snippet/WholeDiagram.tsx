/** The Diagram, as tall as its picture needs. In the playground it is the picture that adapts. */

import type { JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { Answered } from "../features/inspector/Answered.tsx";
import { Caption } from "../features/inspector/Caption.tsx";
import { headline } from "../features/inspector/describe.ts";
import { Canvas } from "../features/inspector/diagram/Canvas.tsx";
import { heightFor } from "../features/inspector/diagram/camera.ts";
import { perform } from "../features/inspector/diagram/perform.ts";
import { newShot } from "../features/inspector/diagram/useCamera.ts";
import { type StageMemory, useStaging } from "../features/inspector/diagram/useStaging.ts";
import { type Unfolded, useGraph } from "../features/inspector/graph.ts";
import { hovered, select, selected } from "../features/inspector/selection.ts";
import { excerpt } from "../features/inspector/source.ts";
import { changes, selection } from "../model/inspection.ts";

export function WholeDiagram(): JSX.Element {
  return <Answered reading={useGraph()}>{(unfolded) => <Picture {...unfolded} />}</Answered>;
}

function Picture({ graph, folding, withIndexes, outlook }: Unfolded): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const [memory, shot] = useMemo(() => [{} as StageMemory, newShot()] as const, []);
  const staged = useStaging(frame, memory, {
    graph,
    allCalls: folding.calls,
    withIndexes,
    outlook: withIndexes ? undefined : outlook,
    excerpt,
    selected: selected.value,
    setting: [folding],
  });
  const ready = typeof staged === "object" ? staged : undefined;
  const height = ready ? heightFor(ready.scene.reach, ready.window.width) : 0;
  return (
    <>
      <div class="diagram" style={{ height: `${height}px` }}>
        <div class="frame" ref={frame} />
        {ready && (
          <Canvas
            label="Variables and objects"
            scene={ready.scene}
            window={{ width: ready.window.width, height }}
            framing={{ shot, subject: height, staysLegible: false }}
            selected={selected.value}
            hovered={hovered.value}
            changes={changes.value}
            onChoose={(cell) => {
              if (cell?.action) perform(cell.action, graph);
              if (cell?.finding) select(cell.finding);
              else if (!cell) selection.value = null;
            }}
            onHover={(finding) => {
              hovered.value = finding;
            }}
            tools={() => null}
          />
        )}
      </div>
      {staged === "failed" && <p class="empty">The picture could not be fetched.</p>}
      <Caption otherwise={headline(graph, withIndexes, false)} />
    </>
  );
}
