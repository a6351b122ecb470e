import type { JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { changes, selection } from "../../../model/inspection.ts";
import { hovered, select, selected } from "../selection.ts";
import { tagOfChange, tagsOfFinding } from "../tags.ts";
import type { Cell } from "./card.ts";
import { cellId, Drawing, isChoice } from "./Drawing.tsx";
import { middle, moved, type Point, type Size } from "./geometry.ts";
import type { Scene } from "./scene.ts";
import { Toolbar } from "./Toolbar.tsx";
import { useCamera } from "./useCamera.ts";

interface Props {
  readonly scene: Scene;
  readonly window: Size;
  /** When this changes, the camera frames the scene afresh. */
  readonly subject: unknown;
  readonly onTidy: () => void;
}

type Choice = Cell & { readonly id: string };

const DIRECTIONS: Record<string, Point> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
const PAN_STEP = 64;
const ZOOM_STEP = 1.25;

/** The scene under a camera. It is one stop for the Tab key, and the arrow keys move within it. */
export function Canvas({ scene, window, subject, onTidy }: Props): JSX.Element {
  const surface = useRef<HTMLDivElement>(null);
  const drawing = useRef<SVGGElement>(null);
  const operator = useCamera(surface, scene, window, subject);
  const [cursor, setCursor] = useState<string>();
  const choices = useMemo(
    () =>
      scene.cards
        .flatMap((card) =>
          card.cells.map((cell, at): Choice => ({ ...moved(cell, card), id: cellId(card, at) })),
        )
        .filter(isChoice),
    [scene],
  );
  const current = choices.find(({ id }) => id === cursor);

  const tagged = (wanted: readonly string[]): Choice | undefined =>
    wanted.map((tag) => choices.find(({ tags }) => tags?.includes(tag))).find(Boolean);
  const chosen = tagged(tagsOfFinding(selected.value));
  const changed = tagged(changes.value.map(tagOfChange).reverse());
  const revealed = useRef<string>(undefined);
  function reveal(choice: Choice | undefined): void {
    revealed.current = choice?.id ?? revealed.current;
    if (choice) operator.reveal(choice);
  }
  useEffect(() => reveal(changed), [changed?.id, changes.value]);
  useEffect(() => reveal(chosen), [chosen?.id]);
  // A step's story arrives with its picture, and takes some of the picture's height.
  useEffect(
    () => reveal([chosen, changed].find((it) => it?.id === revealed.current)),
    [window.height],
  );

  const choiceAt = ({ target }: Event): Choice | undefined => {
    const id = (target as Element).closest(".cell")?.id;
    return choices.find((choice) => choice.id === id);
  };

  function choose(choice: Choice | undefined): void {
    choice?.act?.();
    if (choice?.finding) select(choice.finding);
    else if (!choice) selection.value = null;
  }

  function moveCursor(to: Choice | undefined): void {
    if (!to) return;
    setCursor(to.id);
    hovered.value = to.finding;
    operator.reveal(to);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const way = DIRECTIONS[event.key];
    if (way && event.shiftKey) operator.pan({ x: -way.x * PAN_STEP, y: -way.y * PAN_STEP });
    else if (way) moveCursor(current ? neighbour(current, way, choices) : (chosen ?? choices[0]));
    else if (event.key === "Home") moveCursor(choices[0]);
    else if (event.key === "End") moveCursor(choices.at(-1));
    else if (event.key === "Enter" || event.key === " ") choose(current);
    else if (event.key === "Escape") choose(undefined);
    else if (event.key === "+" || event.key === "=") operator.zoom(ZOOM_STEP);
    else if (event.key === "-") operator.zoom(1 / ZOOM_STEP);
    else if (event.key === "0") operator.showAll();
    else return;
    event.preventDefault();
  }

  function unhover(): void {
    hovered.value = undefined;
  }

  const { x, y, scale } = operator.camera;
  // The same element twice lets Preact skip the drawing while the camera moves.
  const picture = useMemo(() => <Drawing scene={scene} cursor={cursor} />, [scene, cursor]);
  return (
    <>
      <div
        ref={surface}
        class="canvas"
        role="listbox"
        aria-label="Variables and objects"
        aria-describedby="diagram-keys"
        aria-activedescendant={current?.id}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onBlur={unhover}
        onPointerLeave={unhover}
        onPointerOver={(event) => {
          if (event.pointerType !== "touch") hovered.value = choiceAt(event)?.finding;
        }}
        onClick={(event) => {
          setCursor(choiceAt(event)?.id);
          choose(choiceAt(event));
        }}
      >
        <svg role="presentation">
          <g ref={drawing} transform={`translate(${x} ${y}) scale(${scale})`}>
            {picture}
          </g>
        </svg>
      </div>
      <p id="diagram-keys" hidden>
        Arrow keys move, Enter selects or unfolds, Shift with an arrow key pans, and plus and minus
        zoom. The Text view has all this as lists and tables.
      </p>
      <Overflow axis="x" start={-x} length={scene.width * scale} room={window.width} />
      <Overflow axis="y" start={-y} length={scene.height * scale} room={window.height} />
      <Toolbar
        onZoom={(direction) => operator.zoom(ZOOM_STEP ** direction)}
        onFit={operator.showAll}
        onTidy={onTidy}
        onExport={async () => {
          const { exportSvg } = await import("./export.ts");
          if (drawing.current) exportSvg(drawing.current, scene);
        }}
      />
    </>
  );
}

/** A bar along the edge, as in a scrolling pane, that shows how much is out of sight. */
function Overflow(props: {
  axis: "x" | "y";
  start: number;
  length: number;
  room: number;
}): JSX.Element | null {
  const { axis, start, length, room } = props;
  const [before, after] = [Math.max(0, start), Math.max(0, length - start - room)];
  if (before + after === 0) return null;
  const share = (part: number): string => `${(100 * part) / (before + room + after)}%`;
  const [near, far] = axis === "x" ? ["left", "right"] : ["top", "bottom"];
  return <div class={`overflow ${axis}`} style={{ [near]: share(before), [far]: share(after) }} />;
}

/** The nearest choice that lies in a direction, favouring those straight ahead. */
function neighbour(from: Choice, way: Point, choices: readonly Choice[]): Choice | undefined {
  const origin = middle(from);
  const effort = (choice: Choice): number => {
    const [x, y] = [middle(choice).x - origin.x, middle(choice).y - origin.y];
    const ahead = x * way.x + y * way.y;
    const reach = way.x ? choice.height : choice.width;
    const aside = Math.max(0, Math.abs(x * way.y + y * way.x) - reach / 2);
    const clearance = (way.x ? from.width + choice.width : from.height + choice.height) / 2;
    return ahead >= clearance - 1 ? ahead + 4 * aside : Infinity;
  };
  const [best] = choices.toSorted((a, b) => effort(a) - effort(b) || 0);
  return best && effort(best) < Infinity ? best : undefined;
}
