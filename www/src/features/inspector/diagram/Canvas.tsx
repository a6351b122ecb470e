import "./diagram.css";
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useId, useMemo, useRef, useState } from "preact/hooks";
import type { Finding } from "../finding.ts";
import { tagOfChange } from "../tags.ts";
import type { Cell } from "./card.ts";
import { cellId, Drawing, isChoice, type Marks } from "./Drawing.tsx";
import { middle, moved, type Point, type Size } from "./geometry.ts";
import { KeyFlights, useFlights } from "./KeyFlights.tsx";
import type { Scene } from "./scene.ts";
import { sightsOf } from "./sights.ts";
import { type Framing, type Operator, useCamera } from "./useCamera.ts";

interface Props extends Marks {
  readonly label: string;
  readonly scene: Scene;
  readonly window: Size;
  readonly framing: Framing;
  /** The tag of what to keep in sight when a step changes nothing that is drawn. */
  readonly focus?: string | undefined;
  /** With undefined for the background. */
  readonly onChoose: (cell: Cell | undefined) => void;
  readonly onHover: (finding: Finding | undefined) => void;
  readonly tools: (operator: Operator, drawing: () => SVGGElement | null) => ComponentChildren;
}

type Choice = Cell & { readonly id: string };

const DIRECTIONS: Record<string, Point> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
const PAN_STEP = 64;

/** The scene under a camera. It is one stop for the Tab key, and the arrow keys move within it. */
export function Canvas(props: Props): JSX.Element {
  const { scene, window, selected, hovered, changes, onChoose, onHover } = props;
  const name = useId();
  const surface = useRef<HTMLDivElement>(null);
  const operator = useCamera(surface, scene, window, props.framing);
  const flights = useFlights(scene);
  const [cursor, setCursor] = useState<string>();
  const choices = useMemo(
    () =>
      scene.cards
        .flatMap((card) =>
          card.cells.map(
            (cell, at): Choice => ({ ...moved(cell, card), id: cellId(name, card, at) }),
          ),
        )
        .filter(isChoice),
    [scene],
  );
  const current = choices.find(({ id }) => id === cursor);

  const sights = sightsOf(scene, selected);
  const changed = [props.focus, ...(changes ?? []).map(tagOfChange)]
    .map((tag) => choices.find(({ tags }) => tag && tags?.includes(tag)))
    .findLast(Boolean);
  const revealed = useRef<"changed" | "selected">(undefined);
  function reveal(what: typeof revealed.current): void {
    const boxes = what === "selected" ? sights : changed ? [changed] : [];
    if (!what || boxes.length === 0) return;
    revealed.current = what;
    operator.reveal(boxes);
  }
  useEffect(() => reveal("changed"), [changed?.id, changes]);
  const corners = sights.map(({ x, y }) => `${x} ${y}`).join();
  useEffect(() => reveal("selected"), [corners, props.framing.subject]);
  // A step's story arrives with its picture, and takes some of the picture's height.
  useEffect(() => reveal(revealed.current), [window.width, window.height]);

  const choiceAt = ({ target }: Event): Choice | undefined => {
    const id = (target as Element).closest(".cell")?.id;
    return choices.find((choice) => choice.id === id);
  };

  function moveCursor(to: Choice | undefined): void {
    if (!to) return;
    setCursor(to.id);
    onHover(to.finding);
    operator.reveal([to]);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const way = DIRECTIONS[event.key];
    const start = choices.find(({ x, y }) => x === sights[0]?.x && y === sights[0].y) ?? choices[0];
    if (way && event.shiftKey) operator.pan({ x: -way.x * PAN_STEP, y: -way.y * PAN_STEP });
    else if (way) moveCursor(current ? neighbour(current, way, choices) : start);
    else if (event.key === "Home") moveCursor(choices[0]);
    else if (event.key === "End") moveCursor(choices.at(-1));
    else if (event.key === "Enter" || event.key === " ") onChoose(current);
    else if (event.key === "Escape") onChoose(undefined);
    else if (event.key === "+" || event.key === "=") operator.step(1);
    else if (event.key === "-") operator.step(-1);
    else if (event.key === "0") operator.showAll();
    else if (event.key.toLowerCase() === "f") moveCursor(targetOf(current, choices));
    else return;
    event.preventDefault();
  }

  const { x, y, scale } = operator.camera;
  // The same element twice lets Preact skip the drawing while the camera moves.
  const picture = useMemo(
    () => <Drawing {...{ scene, name, cursor, selected, hovered, changes }} />,
    [scene, cursor, selected, hovered, changes],
  );
  return (
    <>
      <div
        ref={surface}
        class={flights ? "canvas morphing" : "canvas"}
        role="listbox"
        aria-label={props.label}
        aria-describedby={`${name}-keys`}
        aria-activedescendant={current?.id}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onBlur={() => onHover(undefined)}
        onPointerLeave={() => onHover(undefined)}
        onPointerOver={(event) => {
          if (event.pointerType !== "touch") onHover(choiceAt(event)?.finding);
        }}
        onClick={(event) => {
          setCursor(choiceAt(event)?.id);
          onChoose(choiceAt(event));
        }}
      >
        <svg role="presentation">
          <g class="camera" style={{ transform: `translate(${x}px, ${y}px) scale(${scale})` }}>
            {picture}
            {flights && <KeyFlights flights={flights} />}
          </g>
        </svg>
      </div>
      <p id={`${name}-keys`} hidden>
        Arrow keys move, Enter selects or unfolds, F follows a reference, Shift with an arrow key
        pans, and plus and minus zoom. The Text view has all this as lists and tables.
      </p>
      <Overflow axis="x" start={-x} length={scene.width * scale} room={window.width} />
      <Overflow axis="y" start={-y} length={scene.height * scale} room={window.height} />
      {props.tools(operator, () => surface.current?.querySelector<SVGGElement>(".drawing") ?? null)}
    </>
  );
}

/** The cell that stands for the object at the end of a reference. */
function targetOf(from: Choice | undefined, choices: readonly Choice[]): Choice | undefined {
  const referent = from?.finding?.note?.tags[1];
  if (referent) return choices.find(({ tags }) => tags?.includes(referent));
  const isWhole = ({ finding }: Choice): boolean =>
    finding?.object?.id === from?.target && finding?.slot === undefined && !finding?.binding;
  return from?.target === undefined ? undefined : choices.find(isWhole);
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
