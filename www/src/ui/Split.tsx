import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { changeSettings, defaultSettings, settings } from "../model/settings.ts";

interface Props {
  /** Names the handle. */
  readonly label: string;
  readonly direction: "row" | "column";
  /** The setting that keeps the first pane's share. */
  readonly setting: "lessonShare" | "codeShare" | "editorShare";
  /** Without a first pane, the second takes all the room. */
  readonly first: ComponentChildren;
  readonly second: ComponentChildren;
  /** The share while the user has chosen none. */
  readonly suggested?: number | undefined;
  readonly class?: string;
}

const LEAST = 15;
const MOST = 85;
const KEY_STEP = 3;

/** Two panes, and between them a handle that a pointer or the arrow keys move. */
export function Split({ label, direction, setting, first, second, ...rest }: Props): JSX.Element {
  const [dragged, setDragged] = useState<number | null>(null);
  const chosen = settings.value[setting];
  const isUsual = chosen === defaultSettings[setting];
  const share = clamp(dragged ?? (isUsual ? rest.suggested : undefined) ?? chosen);
  const keep = (kept: number): void => changeSettings({ [setting]: clamp(kept) });

  function onPointerMove(event: PointerEvent): void {
    const box = (event.currentTarget as HTMLElement).parentElement?.getBoundingClientRect();
    if (dragged === null || !box) return;
    const across = (event.clientX - box.left) / box.width;
    const down = (event.clientY - box.top) / box.height;
    setDragged(100 * (direction === "row" ? across : down));
  }

  function onKeyDown(event: KeyboardEvent): void {
    const [less, more] =
      direction === "row" ? ["ArrowLeft", "ArrowRight"] : ["ArrowUp", "ArrowDown"];
    const target = { [less]: share - KEY_STEP, [more]: share + KEY_STEP, Home: LEAST, End: MOST }[
      event.key
    ];
    if (target === undefined) return;
    event.preventDefault();
    keep(target);
  }

  return (
    <div class={`split ${direction} ${rest.class ?? ""}`}>
      {first && (
        <div class="split-first" style={{ "--share": `${share}%` }}>
          {first}
        </div>
      )}
      {first && (
        // biome-ignore lint/a11y/useSemanticElements: an <hr> is a rule, and this is a control.
        <div
          class="split-handle"
          role="separator"
          tabIndex={0}
          aria-label={label}
          aria-orientation={direction === "row" ? "vertical" : "horizontal"}
          aria-valuemin={LEAST}
          aria-valuemax={MOST}
          aria-valuenow={Math.round(share)}
          onPointerDown={(event) => {
            event.currentTarget.setPointerCapture(event.pointerId);
            setDragged(share);
          }}
          onPointerMove={onPointerMove}
          onLostPointerCapture={() => {
            keep(share);
            setDragged(null);
          }}
          onDblClick={() => keep(defaultSettings[setting])}
          onKeyDown={onKeyDown}
        />
      )}
      <div class="split-second">{second}</div>
    </div>
  );
}

function clamp(share: number): number {
  return Math.min(MOST, Math.max(LEAST, share));
}
