/** Which arrows a scene has, and where they may leave and arrive. */

import { isRecord } from "../data.ts";
import type { Finding } from "../finding.ts";
import { tag } from "../tags.ts";
import type { Cell } from "./card.ts";
import { bottom, GRID, middle, moved, type Point, right } from "./geometry.ts";
import { EAST, type Journey, NORTH, Router, SOUTH, WEST } from "./route.ts";
import type { PlacedCard, Scene } from "./scene.ts";

export interface Arrow {
  readonly id: string;
  readonly look: string;
  readonly points: readonly Point[];
  /** Those of the cell that it starts in, and for a reference that of its target. */
  readonly tags: readonly string[];
}

/** A cell that refers to a card. */
interface Link {
  readonly id: string;
  readonly from: PlacedCard;
  readonly cell: Cell;
  readonly to: PlacedCard;
}

export function connect(cards: readonly PlacedCard[], router: Router): Arrow[] {
  const byId = new Map(cards.map((card) => [card.id, card]));
  const links = cards.flatMap((from) =>
    from.cells.flatMap((local, at): Link[] => {
      const to = byId.get(`${local.target}`);
      return to ? [{ id: `${from.id} ${at}`, from, cell: moved(local, from), to }] : [];
    }),
  );
  const pointers = links.filter(({ cell }) => isPointer(cell));
  const trunks = pointers.flatMap((link) => indexArrow(link, pointers));
  for (const { points } of trunks) router.reserve(points, "index");

  // Short arrows go first, as they have the least choice.
  const length = ({ cell, to }: Link): number => Math.abs(to.x - cell.x) + Math.abs(to.y - cell.y);
  const references = links
    .filter(({ cell }) => !isPointer(cell))
    .sort((a, b) => length(a) - length(b))
    .map((link) => referenceArrow(link, router));
  return [...trunks, ...references];
}

/** The arrows from an index's records join one trunk, to the right of them all. */
function indexArrow({ id, from, cell, to }: Link, pointers: readonly Link[]): Arrow[] {
  const siblings = pointers.filter((other) => other.to === to).map((other) => other.from);
  // Among the branches of a tree these would be a thicket, so only its right edge has them.
  const isBlocked = siblings.some((other) => other.x > from.x && Math.abs(other.y - from.y) < 32);
  if (isBlocked) return [];
  const x = Math.max(right(to), ...siblings.map(right)) + 2 * GRID;
  const [start, end] = [middle(from).y, levelOf(to)];
  const points = [
    { x: right(from), y: start },
    { x, y: start },
    { x, y: end },
    { x: right(to), y: end },
  ];
  return [{ id, look: `${to.look} ${cell.look}`, points, tags: cell.tags ?? [] }];
}

function referenceArrow({ id, from, cell, to }: Link, router: Router): Arrow {
  const corners = router.route(journeyOf(from, cell, to));
  router.reserve(corners, to.id);
  const points = cell.text && cell.aside === undefined ? corners : [tailOf(cell), ...corners];
  // An arrow from one family to another has the colour of where it is going.
  const isCrossing = cell.aside === undefined && from.look !== to.look;
  const tags = [...(cell.tags ?? []), tag.object(cell.target ?? -1)];
  return { id, look: isCrossing ? to.look : "", points, tags };
}

/** The last leg of a lookup: from a key's slot in the index to that slot in the record. */
export function lookupArrow(scene: Scene, finding: Finding | undefined): Arrow[] {
  const { cards } = scene;
  const { object, index, slot } = finding ?? {};
  if (!isRecord(object) || !index || slot === undefined) return [];
  const [head, record] = [index, object].map(({ id }) => cards.find((card) => card.id === `${id}`));
  const number = head?.cells.findLast(({ tags }) => tags?.includes(tag.slot(index.id, slot)));
  const value = record?.cells.find(({ tags }) => tags?.includes(tag.slot(object.id, slot)));
  if (!head || !record || !number || !value) return [];
  const [from, to] = [moved(number, head), moved(value, record)];
  const start = { x: middle(from).x, y: bottom(head), heading: SOUTH };
  const end = { x: middle(to).x, y: to.y, heading: SOUTH };
  if (from.x !== to.x) {
    const points = new Router(scene, cards, []).route({ starts: [start], ends: [end], target: "" });
    return [{ id: "lookup", look: "lookup", points, tags: [] }];
  }
  // Down a column, it passes the records on the way at the edge of their cells.
  const [high, low] = [start.y + GRID, end.y - 1.5 * GRID];
  const detour = [
    { x: start.x, y: high },
    { x: to.x, y: high },
    { x: to.x, y: low },
    { x: end.x, y: low },
  ];
  const points = [start, ...(low - high > to.height ? detour : []), end];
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
  if (cell.aside === undefined) return middle(cell);
  return { x: cell.leavesLeft ? cell.x - 1 : right(cell) - 14, y: middle(cell).y };
}

function isPointer({ look }: Cell): boolean {
  return look.startsWith("pointer");
}

/** The height at which an arrow comes to a card's side. */
function levelOf({ y, tray }: PlacedCard): number {
  return y + (tray?.y ?? 0) + 2 * GRID;
}

function journeyOf(from: PlacedCard, cell: Cell, to: PlacedCard): Journey {
  const { x, y } = middle(cell);
  const door = to.x + 3 * GRID;
  const side = { x: to.x, y: levelOf(to), heading: EAST };
  // From one table to the next, an arrow reads best if it comes to the title.
  const isToTitle = cell.aside !== undefined && to.look.startsWith("table") && to.x > right(from);
  return {
    starts:
      cell.aside === undefined
        ? [
            { x, y: bottom(from), heading: SOUTH },
            { x, y: from.y, heading: NORTH },
          ]
        : [
            cell.leavesLeft
              ? { x: from.x, y, heading: WEST }
              : { x: right(from), y, heading: EAST },
          ],
    ends: isToTitle
      ? [side]
      : [side, { x: door, y: to.y, heading: SOUTH }, { x: door, y: bottom(to), heading: NORTH }],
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
