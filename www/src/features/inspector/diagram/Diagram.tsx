import "./diagram.css";
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { ranProgram, runStatus } from "../../../model/run.ts";
import { Answered } from "../Answered.tsx";
import { Caption } from "../Caption.tsx";
import { headline } from "../describe.ts";
import { type Unfolded, useGraph } from "../graph.ts";
import { Canvas } from "./Canvas.tsx";
import { textScale } from "./camera.ts";
import type { Size } from "./geometry.ts";
import { Stage } from "./scene.ts";

/** Variables, records as rows of slots under their index, and the arrows between them. */
export function Diagram(): JSX.Element {
  return <Answered reading={useGraph()}>{(unfolded) => <Picture {...unfolded} />}</Answered>;
}

/** The size, against the page's text, down to which a layout counts as fitting. */
const COMFORT = 0.85;

/** Kept outside the component, so that places last while another view is open. */
let staging: { stage: Stage; setting: readonly unknown[] } | undefined;

const tidyings = signal(0);

function Picture({ graph, folding }: Unfolded): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const [window, setWindow] = useState<Size>();

  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => {
      const { width = 0, height = 0 } = entry?.contentRect ?? {};
      if (width > 0 && height > 0) setWindow({ width, height });
    });
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);

  const unit = textScale() * COMFORT;
  const widthClass = window && Math.round(window.width / unit / 100);
  const shown = useMemo(() => {
    if (!window) return undefined;
    const program = JSON.stringify(ranProgram.peek()?.files);
    const setting = [program, folding, widthClass, unit, tidyings.value];
    if (!staging || setting.some((part, at) => part !== staging?.setting[at])) {
      staging = { stage: new Stage(), setting };
    }
    const scene = staging.stage.arrange(graph, {
      width: window.width / unit,
      height: window.height / unit,
    });
    const subject = [program, folding.closures, folding.prelude, tidyings.value].join();
    // A glimpse of a run in full flight is no guide to where things belong once it stops.
    if (runStatus.peek() === "running") staging = undefined;
    return { scene, subject };
  }, [graph, widthClass, unit, tidyings.value]);

  return (
    <>
      <Caption otherwise={headline(graph)} />
      <div class="diagram">
        <div class="frame" ref={frame} />
        {window && shown && <Canvas {...shown} window={window} onTidy={() => tidyings.value++} />}
      </div>
    </>
  );
}
