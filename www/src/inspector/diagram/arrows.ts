/** Which arrows a scene has, and where they may leave and arrive. */

import { isRecord } from "../data.ts";
import type { Finding } from "../selection.ts";
import { tag } from "../tags.ts";
import type { Cell } from "./card.ts";
import { bottom, GRID, middle, moved, type Point, right } from "./geometry.ts";
import { EAST, type Journey, NORTH, type Port, type Router, SOUTH, WEST } from "./route.ts";
import type { PlacedCard, Scene } from "./scene.ts";

export interface Arrow {
  readonly id: string;
  readonly look: string;
  readonly points: readonly Point[];
  /** Those of the cell that it starts in. */
  readonly tags: readonly string[];
}

export function connect(cards: readonly PlacedCard[], router: Router): Arrow[] {
  const byId = new Map(cards.map((card) => [card.id, card]));
  const links = cards.flatMap((from) =>
    from.cells.flatMap((local, at) => {
      const to = byId.get(`${local.target}`);
      return to ? { id: `${from.id} ${at}`, from, cell: moved(local, from), to } : [];
    }),
  );
  // Arrows to indexes choose first, from the longest record, whose way the others can join.
  // Then come short arrows, which have the least choice.
  const rank = ({ from, cell, to }: (typeof links)[number]): number =>
    isPointer(cell)
      ? -right(from) - from.y / 1e5
      : Math.abs(to.x - cell.x) + Math.abs(to.y - cell.y);
  return links
    .sort((a, b) => rank(a) - rank(b))
    .flatMap(({ id, from, cell, to }) => {
      const tags = cell.tags ?? [];
      if (!isPointer(cell)) {
        const corners = router.claim(referenceJourney(from, cell, to));
        const points = cell.text && cell.aside === undefined ? corners : [tailOf(cell), ...corners];
        return { id, look: "reference", points, tags };
      }
      // Among the branches of a tree these would be a thicket, so only its root has one.
      const top = Math.min(...cards.filter((card) => pointsTo(card, to)).map(({ y }) => y));
      if (cell.label === undefined && from.y > top) return [];
      const look = `${to.look} ${cell.look}`;
      return { id, look, points: router.claim(indexJourney(from, to)), tags };
    });
}

/** The last leg of a lookup: from a key's slot in the index to that slot in the record. */
export function lookupArrow({ cards, router }: Scene, finding: Finding | undefined): Arrow[] {
  const { object, index, slot } = finding ?? {};
  if (!isRecord(object) || !index || slot === undefined) return [];
  const [head, record] = [index, object].map(({ id }) => cards.find((card) => card.id === `${id}`));
  const number = head?.cells.findLast(({ tags }) => tags?.includes(tag.slot(index.id, slot)));
  const value = record?.cells.find(({ tags }) => tags?.includes(tag.slot(object.id, slot)));
  if (!head || !record || !number || !value) return [];
  const [from, to] = [moved(number, head), moved(value, record)];
  const down = (x: number, y: number): Port => ({ x, y, heading: SOUTH });
  // Down a column the arrow goes straight, keeping to one side of the values on its way.
  const points =
    from.x === to.x
      ? [down(from.x + 7, bottom(from) - 2), down(to.x + 7, to.y + 2)]
      : router.route({
          starts: [down(middle(from).x, bottom(head))],
          ends: [down(middle(to).x, to.y)],
          target: "",
        });
  return [{ id: "lookup", look: "lookup", points, tags: [] }];
}

/** A line with rounded corners, which stops short of its last point to leave room for the head. */
export function lineThrough(points: readonly Point[]): string {
  const steps = points.map((point, at) => {
    const [before, after] = [points[at - 1], points[at + 1]];
    if (!before) return `M${text(point)}`;
    if (!after) return `L${text(toward(point, before, 4))}`;
    return `L${text(toward(point, before, 6))}Q${text(point)} ${text(toward(point, after, 6))}`;
  });
  return steps.join("");
}

export function headOf(points: readonly Point[]): string {
  const [from, tip] = points.slice(-2) as [Point, Point];
  const length = Math.hypot(tip.x - from.x, tip.y - from.y) || 1;
  const [x, y] = [(tip.x - from.x) / length, (tip.y - from.y) / length];
  const barb = (side: number): string =>
    text({ x: tip.x - 7.5 * x + side * y, y: tip.y - 7.5 * y - side * x });
  return `M${text(tip)}L${barb(4)}L${barb(-4)}Z`;
}

/** Where the dot of a reference is drawn. */
export function tailOf(cell: Cell): Point {
  return cell.aside === undefined ? middle(cell) : { x: right(cell) - 14, y: middle(cell).y };
}

function isPointer({ look }: Cell): boolean {
  return look.startsWith("pointer");
}

function pointsTo({ cells }: PlacedCard, index: PlacedCard): boolean {
  return cells.some((cell) => isPointer(cell) && `${cell.target}` === index.id);
}

function indexJourney(record: PlacedCard, index: PlacedCard): Journey {
  return {
    starts: [{ x: right(record), y: middle(record).y, heading: EAST }],
    ends: [{ x: right(index), y: index.y + (index.tray?.y ?? 0) + 2 * GRID, heading: WEST }],
    target: index.id,
  };
}

function referenceJourney(from: PlacedCard, cell: Cell, to: PlacedCard): Journey {
  const { x, y } = middle(cell);
  const [level, door] = [to.y + (to.tray?.y ?? 0) + 2 * GRID, to.x + 3 * GRID];
  return {
    starts:
      cell.aside === undefined
        ? [
            { x, y: bottom(from), heading: SOUTH },
            { x, y: from.y, heading: NORTH },
          ]
        : [{ x: right(from), y, heading: EAST }],
    ends: [
      { x: to.x, y: level, heading: EAST },
      { x: door, y: to.y, heading: SOUTH },
      { x: door, y: bottom(to), heading: NORTH },
    ],
    target: to.id,
  };
}

/** `distance` along the way, but never past half of it. */
function toward(from: Point, to: Point, distance: number): Point {
  const share = Math.min(0.5, distance / Math.hypot(to.x - from.x, to.y - from.y));
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

function text({ x, y }: Point): string {
  return `${x} ${y}`;
}
