/** When Indexes is ticked, each record's keys are seen to move out into its index; when unticked, back. */

import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { tag } from "../tags.ts";
import { smallWidth } from "./card.ts";
import { middle, moved, type Point } from "./geometry.ts";
import type { Scene } from "./scene.ts";

interface Flight {
  readonly text: string;
  readonly look: string;
  readonly from: Point;
  readonly to: Point;
}

/** As long as the animation in `diagram.css`. */
const MILLISECONDS = 700;
const MOST = 120;

/** The flights into `scene`, for a moment after it has taken over from one of the other kind. */
export function useFlights(scene: Scene): readonly Flight[] | undefined {
  const state = useRef<{ scene: Scene; flights?: readonly Flight[] | undefined }>({ scene });
  const [, redraw] = useState({});
  const before = state.current.scene;
  if (before !== scene && before.panels.length > 0 !== scene.panels.length > 0) {
    const isStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const flights = isStill ? [] : flightsBetween(before, scene);
    state.current.flights = flights.length > 0 ? flights : undefined;
  }
  state.current.scene = scene;
  const { flights } = state.current;
  useEffect(() => {
    if (!flights) return;
    const timer = setTimeout(() => {
      state.current.flights = undefined;
      redraw({});
    }, MILLISECONDS);
    return () => clearTimeout(timer);
  }, [flights]);
  return flights;
}

export function KeyFlights({ flights }: { readonly flights: readonly Flight[] }): JSX.Element {
  const shift = ({ x, y }: Point): string => `translate(${x}px, ${y}px)`;
  return (
    // biome-ignore lint/a11y/noAriaHiddenOnFocusable: a group in SVG takes no focus.
    <g class="flights" aria-hidden="true">
      {flights.map(({ text, look, from, to }) => (
        <text class={look} dy="0.35em" style={{ "--from": shift(from), "--to": shift(to) }}>
          {text}
        </text>
      ))}
    </g>
  );
}

function flightsBetween(before: Scene, after: Scene): Flight[] {
  const isOutward = after.panels.length > 0;
  const [keyed, indexed] = isOutward ? [before, after] : [after, before];
  const homes = new Map(
    indexed.cards.flatMap((card) =>
      card.cells
        .filter(({ look }) => look.startsWith("key"))
        .map(
          (cell) => [cell.tags?.[0], { ...middle(moved(cell, card)), text: cell.text }] as const,
        ),
    ),
  );
  const flights = keyed.cards.flatMap((card) =>
    card.cells.flatMap((local): Flight[] => {
      const { index, slot } = local.finding ?? {};
      const home = index && slot !== undefined && homes.get(tag.slot(index.id, slot));
      if (!home) return [];
      const cell = moved(local, card);
      const { x, y } = middle(cell);
      const own = cell.label ? { x, y: y - 7 } : { x: cell.x + 8 + smallWidth(cell.text) / 2, y };
      const [from, to] = isOutward ? [own, home] : [home, own];
      return [{ text: home.text, look: /series-\d/.exec(card.look)?.[0] ?? "", from, to }];
    }),
  );
  return flights.slice(0, MOST);
}
