import type { JSX } from "preact";
import { changes } from "../../../model/inspection.ts";
import { describe } from "../describe.ts";
import { plain } from "../phrase.tsx";
import { hovered, selected } from "../selection.ts";
import { tagOfChange, tagsOfFinding } from "../tags.ts";
import { type Arrow, headOf, lineThrough, lookupArrow, tailOf } from "./arrows.ts";
import type { Cell } from "./card.ts";
import { middle, right } from "./geometry.ts";
import type { PlacedCard, Scene } from "./scene.ts";

interface Props {
  readonly scene: Scene;
  /** The element id of the cell that the keyboard is on. */
  readonly cursor: string | undefined;
}

/** Between a cell's tile and its edge. */
const INSET = 2;

export function cellId(card: PlacedCard, at: number): string {
  return `cell-${card.id.replaceAll(" ", "-")}-${at}`;
}

export function isChoice({ finding, act }: Cell): boolean {
  return Boolean(finding ?? act);
}

/** A scene as SVG. All text goes in as text nodes. */
export function Drawing({ scene, cursor }: Props): JSX.Element {
  const states = Object.entries({
    selected: tagsOfFinding(selected.value),
    lit: tagsOfFinding(hovered.value),
    changed: changes.value.map(tagOfChange),
  });
  const stateOf = (tags: readonly string[] = []): string =>
    states
      .flatMap(([state, lit]) => (tags.some((one) => lit.includes(one)) ? state : []))
      .join(" ");
  const arrows = (list: readonly Arrow[]): JSX.Element => (
    <g>
      {list.map(({ id, look, points, tags }) => (
        <g key={id} class={`arrow ${look} ${stateOf(tags)}`}>
          <path class="line" d={lineThrough(points)} />
          <path class="head" d={headOf(points)} />
        </g>
      ))}
    </g>
  );
  return (
    <>
      <defs>
        <pattern id="hatch" width="6" height="6" patternUnits="userSpaceOnUse">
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
            const id = cellId(card, at);
            const state = `${stateOf(cell.tags)}${id === cursor ? " cursor" : ""}`;
            return <CellDrawing key={id} id={id} cell={cell} state={state} />;
          })}
        </g>
      ))}
      {arrows([...scene.arrows, ...lookupArrow(scene, hovered.value ?? selected.value)])}
    </>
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
  const hasDot = cell.target !== undefined && /value|descriptor/.test(look);
  const line = label === undefined ? centre.y : centre.y + 5;
  return (
    <g class={`cell ${look} ${state}`} {...semantics}>
      <rect
        x={x + INSET}
        y={y + (aside === undefined ? INSET : 0.5)}
        width={width - 2 * INSET}
        height={height - (aside === undefined ? 2 * INSET : 1)}
        rx="5"
      />
      {label && (
        <text class="label" x={centre.x} y={y + 12.5}>
          {label}
        </text>
      )}
      <text
        class={aside === undefined ? "main" : "lead"}
        x={aside === undefined ? centre.x : x + 8}
        y={line}
        dy="0.35em"
      >
        {text}
      </text>
      {aside && (
        <text class="aside" x={right(cell) - 8} y={line} dy="0.35em">
          {aside}
        </text>
      )}
      {hasDot && <circle class="dot" cx={tailOf(cell).x} cy={centre.y} r="3.5" />}
      {cell.targetNumber && (
        <text class="target" x={centre.x + 6} y={centre.y} dy="0.35em">
          {cell.targetNumber}
        </text>
      )}
      {isChanged && <path class="spark" d={`M${x + 3} ${y - 3}l6 6-6 6-6-6z`} />}
    </g>
  );
}
