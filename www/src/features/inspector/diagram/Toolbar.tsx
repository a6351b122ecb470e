import { Download, Maximize, Minus, Plus, WandSparkles } from "lucide-preact";
import type { JSX } from "preact";
import { FoldingControls } from "../FoldingControls.tsx";

interface Props {
  readonly onZoom: (direction: 1 | -1) => void;
  readonly onFit: () => void;
  readonly onTidy: () => void;
  readonly onExport: () => void;
}

export function Toolbar({ onZoom, onFit, onTidy, onExport }: Props): JSX.Element {
  const tools = [
    ["Zoom out", Minus, () => onZoom(-1)],
    ["Zoom in", Plus, () => onZoom(1)],
    ["Fit to the window", Maximize, onFit],
    ["Tidy up", WandSparkles, onTidy],
    ["Export as SVG", Download, onExport],
  ] as const;
  return (
    <div class="diagram-tools">
      <FoldingControls />
      <span class="spacer" />
      {tools.map(([name, Icon, use]) => (
        <button
          key={name}
          type="button"
          class="button quiet icon"
          title={name}
          aria-label={name}
          onClick={use}
        >
          <Icon />
        </button>
      ))}
    </div>
  );
}
