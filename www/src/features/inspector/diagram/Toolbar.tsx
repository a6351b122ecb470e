import { Minus, Plus, Scan, WandSparkles } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { ExportButtons } from "../export/ExportButtons.tsx";
import type { Operator } from "./useCamera.ts";

interface Props {
  readonly operator: Operator;
  readonly drawing: () => Element | null;
  readonly onTidy?: () => void;
  readonly children?: ComponentChildren;
}

export function Toolbar({ operator, drawing, onTidy, children }: Props): JSX.Element {
  const tools = [
    ["Zoom out", Minus, () => operator.step(-1)],
    ["Zoom in", Plus, () => operator.step(1)],
    ["Fit to the window", Scan, operator.showAll],
    ["Tidy up", WandSparkles, onTidy],
  ] as const;
  return (
    <div class="diagram-tools">
      {children}
      <span class="spacer" />
      {tools.map(
        ([name, Icon, use]) =>
          use && (
            <button
              key={name}
              type="button"
              class={`button quiet icon${name.startsWith("Zoom") ? " zoom" : ""}`}
              title={name}
              aria-label={name}
              onClick={use}
            >
              <Icon />
            </button>
          ),
      )}
      <ExportButtons name="heap" title="The heap of a Ten program" picture={drawing} />
    </div>
  );
}
