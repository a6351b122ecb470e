import { Maximize2, Minimize2 } from "lucide-preact";
import type { JSX } from "preact";
import { maximised, type Pane } from "../model/panes.ts";

/** Gives the page to the pane that it is in, or gives it back. */
export function MaximiseButton({ pane }: { readonly pane: Pane }): JSX.Element {
  const isMaximised = maximised.value === pane;
  return (
    <button
      type="button"
      class="button quiet icon maximise"
      aria-label={`Maximise the ${pane}`}
      title={isMaximised ? "Show the other panes again" : `Maximise the ${pane}`}
      aria-pressed={isMaximised}
      onClick={() => {
        maximised.value = isMaximised ? null : pane;
      }}
    >
      {isMaximised ? <Minimize2 /> : <Maximize2 />}
    </button>
  );
}
