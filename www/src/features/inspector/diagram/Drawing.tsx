import "./drawing.css";
import type { JSX } from "preact";
import type { Change } from "../data.ts";
import { describe } from "../describe.ts";
import type { Finding } from "../finding.ts";
import { plain } from "../phrase.tsx";
import { tagOfChange, tagsOfFinding } from "../tags.ts";
import { headOf, lineOf, lookupArrow, tailOf } from "./arrows.ts";
import type { Cell } from "./card.ts";
import { middle, right } from "./geometry.ts";
import type { PlacedCard, Scene } from "./scene.ts";

/** What stands out in a drawing. */
export interface Marks {
  readonly selected?: Finding | undefined;
  readonly hovered?: Finding | undefined;
  readonly changes?: readonly Change[];
}

interface Props extends Marks {
  readonly scene: Scene;
  /** Starts the ids of its elements, so that a page can have several drawings. */
  readonly name: string;
  /** The element id of the cell that the keyboard is on. */
  readonly cursor?: string | undefined;
}

/** Between a cell's tile and its edge. */
const INSET = 2;

export function cellId(drawing: string, card: PlacedCard, at: number): string {
  return `${drawing}-${card.id.replaceAll(" ", "-")}-${at}`;
}

export function isChoice({ finding, action }: Cell): boolean {
  return Boolean(finding ?? action);
}

/**
 * A scene as SVG, from the origin to the scene's size. All text goes in as text nodes.
 * An object that is not `isLiving` is drawn faded.
 */
export function Drawing({ scene, name, cursor, ...marks }: Props): JSX.Element {
  const { selected, hovered, changes = [] } = marks;
  const states = Object.entries({
    selected: tagsOfFinding(selected),
    lit: tagsOfFinding(hovered),
    changed: changes.map(tagOfChange),
  });
  const stateOf = (tags: readonly string[] = []): string =>
    states
      .flatMap(([state, lit]) => (tags.some((one) => lit.includes(one)) ? state : []))
      .join(" ");
  return (
    <g class="drawing" style={{ "--hatch": `url(#${name}-hatch)` }}>
      <defs>
        <pattern id={`${name}-hatch`} width="6" height="6" patternUnits="userSpaceOnUse">
          <rect width="6" height="6" />
          <path d="M-1 1l2-2M0 6l6-6M5 7l2-2" />
        </pattern>
      </defs>
      {scene.panels.map(({ id, look, ...box }) => (
        <rect key={id} class={`panel ${look}`} {...box} rx="14" />
      ))}
      {scene.cards.map((card) => (
        // biome-ignore lint/a11y: SVG has no element that means a group of options.
        <g
          key={card.id}
          class={`card ${card.look}`}
          role="group"
          aria-label={card.name}
          style={{ transform: `translate(${card.x}px, ${card.y}px)` }}
        >
          {card.tray && <rect class="tray" {...card.tray} rx="7" />}
          {card.cells.map((cell, at) => {
            const id = cellId(name, card, at);
            const state = `${stateOf(cell.tags)}${id === cursor ? " cursor" : ""}`;
            return <CellDrawing key={id} id={id} cell={cell} state={state} />;
          })}
        </g>
      ))}
      <g class="arrows">
        {[...scene.arrows, ...lookupArrow(scene, hovered ?? selected)].map((arrow) => (
          <g key={arrow.id} class={`arrow ${arrow.look} ${stateOf(arrow.tags)}`}>
            <path class="line" d={lineOf(arrow)} />
            <path class="head" d={headOf(arrow.points)} />
          </g>
        ))}
      </g>
    </g>
  );
}

function CellDrawing(props: { id: string; cell: Cell; state: string }): JSX.Element {
  const { id, cell, state } = props;
  const { x, y, width, height, text, label, aside, finding, hint, look } = cell;
  const centre = middle(cell);
  const isChanged = state.includes("changed");
  const name = finding ? plain(describe(finding)).trim() : hint;
  const semantics = isChoice(cell)
    ? ({
        id,
        role: "option",
        "aria-selected": state.includes("selected"),
        "aria-label": isChanged ? `Changed. ${name}` : name,
      } as const)
    : { "aria-hidden": true };
  const dot = cell.target !== undefined && /value|descriptor/.test(look) && tailOf(cell);
  const line = label === undefined ? centre.y : centre.y + 6.5;
  const rim = aside === undefined ? INSET : /field|heading/.test(look) ? 1 : 0.5;
  // A key stands on the card's own colour, above the tile of its value.
  const isUnderKey = label !== undefined && look.includes("field");
  const top = isUnderKey ? centre.y - 1.5 : y + rim;
  const isPastDot = dot && cell.leavesLeft && dot.x > x;
  return (
    <g class={`cell ${look} ${state}`} {...semantics}>
      <rect
        x={x + INSET}
        y={top}
        width={width - 2 * INSET}
        height={y + height - rim - top}
        rx="5"
      />
      {label && (
        <text class="label" x={centre.x} y={centre.y - (isUnderKey ? 4.5 : 2.5)}>
          {label}
        </text>
      )}
      {text && (
        <text
          class={aside === undefined ? "main" : "lead"}
          x={aside === undefined ? centre.x : x + (isPastDot ? 22 : 8)}
          y={line}
          dy="0.35em"
        >
          {text}
        </text>
      )}
      {aside && (
        <text class="aside" x={right(cell) - 8} y={line} dy="0.35em">
          {aside}
        </text>
      )}
      {dot && <circle class="dot" cx={dot.x} cy={dot.y} r="3.5" />}
      {cell.targetNumber && (
        <text class="target" x={centre.x + 6} y={centre.y} dy="0.35em">
          {cell.targetNumber}
        </text>
      )}
      {isChanged && <path class="spark" d={`M${x + 3} ${y - 3}l6 6-6 6-6-6z`} />}
    </g>
  );
}
