import "./picture.css";
import { Maximize } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { showToast } from "../../model/messages.ts";
import { runtime } from "../../runtime/client.ts";
import { download } from "../files/download.ts";
import { painter } from "./easel.ts";

/** What the program has drawn, and the ways to keep it. */
export function Picture(): JSX.Element {
  const paper = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => paper.current?.append(painter.canvas), []);
  return (
    <div class="picture">
      <div ref={paper} class="picture-paper" />
      <div class="picture-tools">
        {document.fullscreenEnabled && (
          <button
            type="button"
            class="button quiet icon"
            aria-label="Full screen"
            title="Full screen"
            onClick={() => paper.current?.requestFullscreen().catch(() => {})}
          >
            <Maximize />
          </button>
        )}
        <SaveButton format="PNG" save={savePng} />
        <SaveButton format="SVG" save={saveSvg} />
      </div>
    </div>
  );
}

function SaveButton({ format, save }: { format: string; save(): Promise<void> }): JSX.Element {
  const label = `Save as ${format}`;
  const fail = (): void => showToast({ text: `The picture could not be saved as ${format}.` });
  return (
    <button
      type="button"
      class="button quiet"
      aria-label={label}
      title={label}
      onClick={() => save().catch(fail)}
    >
      {format}
    </button>
  );
}

async function savePng(): Promise<void> {
  const png = await painter.toPng();
  if (!png) throw new Error("The canvas gave no image");
  await download("picture.png", png, png.type);
}

async function saveSvg(): Promise<void> {
  const { svg, droppedShapes } = await runtime.request("pictureAsSvg", null);
  if (!svg) return showToast({ text: "There is no drawing to save here. Run the program first." });
  if (droppedShapes > 0)
    showToast({
      text: `The SVG has no room for the first ${droppedShapes.toLocaleString("en")} shapes.`,
    });
  await download("picture.svg", svg, "image/svg+xml");
}
