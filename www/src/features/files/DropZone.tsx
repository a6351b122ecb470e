import { FileUp } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { openFiles } from "./open.ts";

/** Takes files that are dropped anywhere on the page. */
export function DropZone(): JSX.Element | null {
  const [hovering, setHovering] = useState(false);

  useEffect(() => {
    function onDrag(event: DragEvent): void {
      if (!event.dataTransfer?.types.includes("Files")) return;
      // Neither the browser nor the editor is to open the file in its own way.
      event.preventDefault();
      event.stopPropagation();
      setHovering(
        event.type === "dragover" || (event.type === "dragleave" && event.relatedTarget !== null),
      );
      if (event.type === "drop") openFiles([...event.dataTransfer.files]);
    }
    const listening = new AbortController();
    for (const type of ["dragover", "dragleave", "drop"] as const) {
      addEventListener(type, onDrag, { capture: true, signal: listening.signal });
    }
    return () => listening.abort();
  }, []);

  if (!hovering) return null;
  return (
    <div class="drop-zone">
      <FileUp /> Drop .ten files to open them
    </div>
  );
}
