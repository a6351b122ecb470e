/** Which arrows a scene has, and where they may leave and arrive. */

import { isRecord } from "../data.ts";
import type { Finding } from "../finding.ts";
import { tag } from "../tags.ts";
import type { Cell } from "./card.ts";
import { directWay } from "./direct.ts";
import {
  type Box,
  bottom,
  crowds,
  GRID,
  middle,
  moved,
  type Point,
  right,
  toGrid,
} from "./geometry.ts";
import { EAST, type Journey, NORTH, type Port, Router, SOUTH, WEST } from "./route.ts";
import type { PlacedCard, Scene } from "./scene.ts";

export interface Arrow {
  readonly id: string;
  readonly look: string;
  readonly points: readonly Point[];
  /** If so, the last four points are those of a cubic Bézier curve. Otherwise all are corners. */
  readonly isCurved?: boolean;
  /** Those of the cell that it starts in, and for a reference that of its target. */
  readonly tags: readonly string[];
}

const UPWARD = /^\.(parent|up|owner)$/;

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
    .map((link) => ({ link, way: directWayOf(link, cards) }));
  for (const { link, way } of references) if (way) router.reserve(squared(way), link.to.id);
  return [...trunks, ...references.map(({ link, way }) => referenceArrow(link, way, router))];
}

/** Lets each field's arrow leave by the side that faces its target, unless only the other is clear. */
export function turned(cards: readonly PlacedCard[]): PlacedCard[] {
  const byId = new Map(cards.map((card) => [card.id, card]));
  return cards.map((card) => {
    const cells = card.cells.map((cell) => {
      const to = byId.get(`${cell.target}`);
      if (!to || !isKeyed(card) || cell.aside === undefined) return cell;
      const isInColumn = to.x < right(card) && card.x < right(to);
      // Between two cards in a column, the way down and the way up take a side each.
      const facesLeft = isInColumn ? to.y < card.y : to.x < card.x;
      const isBlocked = (isLeft: boolean): boolean => {
        const x = isLeft ? card.x - 5 * GRID : right(card);
        const lane = { x, y: card.y + cell.y, width: 5 * GRID, height: cell.height };
        const isInLane = (other: PlacedCard): boolean =>
          crowds(lane, other, { width: 0, height: 0 });
        return cards.some((other) => other !== to && isKeyed(other) && isInLane(other));
      };
      const turnsAway = isBlocked(facesLeft) && !isBlocked(!facesLeft);
      return { ...cell, leavesLeft: facesLeft !== turnsAway };
    });
    return { ...card, cells };
  });
}

/** How far the arrows reach, as boxes. */
export function tipsOf(arrows: readonly Arrow[]): Box[] {
  return arrows.flatMap(({ points }) => points.map((point) => ({ ...point, width: 0, height: 0 })));
}

function isKeyed({ look }: PlacedCard): boolean {
  return look.includes("keyed");
}

function directWayOf({ from, cell, to }: Link, cards: readonly PlacedCard[]): Point[] | undefined {
  if (!isKeyed(from) && !isKeyed(to)) return undefined;
  const [start] = startsOf(from, cell);
  // A table's arrows all start in one narrow gap, where steep curves would run together.
  return directWay(start, to, cards, isKeyed(from) ? 12 : 1.5);
}

/** The corners that keep closest to a curve. */
function squared(way: readonly Point[]): Point[] {
  return way.map(({ x, y }) => ({ x: toGrid(x), y: toGrid(y) }));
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

function referenceArrow(link: Link, way: Point[] | undefined, router: Router): Arrow {
  const { id, from, cell, to } = link;
  const corners = way ?? router.route(journeyOf(from, cell, to));
  if (!way) router.reserve(squared(corners), to.id);
  const points = cell.text && cell.aside === undefined ? corners : [tailOf(cell), ...corners];
  // An arrow from one family to another has the colour of where it is going.
  const isCrossing = isKeyed(from) || (cell.aside === undefined && from.look !== to.look);
  const colour = isCrossing ? (/series-\d/.exec(to.look)?.[0] ?? "") : "";
  // These two are not what gives a structure its shape.
  const isFaint = isKeyed(to) && (from.look.includes("call") || (!way && UPWARD.test(cell.text)));
  const look = `${colour}${isFaint ? " faint" : ""}${from.look.includes("garbage") ? " garbage" : ""}`;
  const tags = [...(cell.tags ?? []), tag.object(cell.target ?? -1)];
  return { id, look, points, tags, isCurved: way?.length === 4 };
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

/** A curve, or a line with rounded corners. It stops short of its last point to leave room for the head. */
export function lineOf({ points, isCurved }: Arrow): string {
  if (isCurved) {
    const [start, first, second, tip] = points.slice(-4) as [Point, Point, Point, Point];
    const curve = [first, second, toward(tip, second, 6)].map(text).join(" ");
    return `M${text(points[0] ?? start)}L${text(start)}C${curve}`;
  }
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
  const { x, y } = middle(cell);
  if (cell.aside === undefined) return { x, y: cell.label ? y + 6.5 : y };
  if (!cell.leavesLeft) return { x: right(cell) - 13, y };
  return { x: cell.look.includes("field") ? cell.x + 12 : cell.x - 1, y };
}

function isPointer({ look }: Cell): boolean {
  return look.startsWith("pointer");
}

/** The height at which an arrow comes to a card's side. */
function levelOf({ y, tray }: PlacedCard): number {
  return y + (tray?.y ?? 0) + 2 * GRID;
}

function startsOf(from: PlacedCard, cell: Cell): Journey["starts"] {
  const { x, y } = middle(cell);
  if (cell.aside !== undefined) {
    return [
      cell.leavesLeft ? { x: from.x, y, heading: WEST } : { x: right(from), y, heading: EAST },
    ];
  }
  const down = { x, y: bottom(from), heading: SOUTH };
  return isKeyed(from) && cell.y > from.y ? [down] : [down, { x, y: from.y, heading: NORTH }];
}

function journeyOf(from: PlacedCard, cell: Cell, to: PlacedCard): Journey {
  const door = to.x + 3 * GRID;
  const side = { x: to.x, y: levelOf(to), heading: EAST };
  const top = { x: door, y: to.y, heading: SOUTH };
  const under = { x: door, y: bottom(to), heading: NORTH };
  // From one table to the next, an arrow reads best if it comes to the title.
  const isToTitle = cell.aside !== undefined && to.look.startsWith("table") && to.x > right(from);
  const ends: Journey["ends"] = isToTitle ? [side] : [side, top, under];
  return { starts: startsOf(from, cell), ends: isKeyed(to) ? doorsOf(to) : ends, target: to.id };
}

/** Where an arrow may come to a record with keys: clear of where its own arrows leave. */
function doorsOf(card: PlacedCard): Journey["ends"] {
  const y = card.y + GRID;
  const hasPorts = card.cells.some(
    ({ target, aside }) => target !== undefined && aside === undefined,
  );
  const along = (level: number, heading: number): Port[] =>
    [card.x + 2 * GRID, right(card) - 2 * GRID].map((x) => ({ x, y: level, heading }));
  return [
    { x: card.x, y, heading: EAST },
    { x: right(card), y, heading: WEST },
    ...along(card.y, SOUTH),
    ...(hasPorts ? [] : along(bottom(card), NORTH)),
  ];
}

/** `distance` along the way, but never past half of it. */
function toward(from: Point, to: Point, distance: number): Point {
  const share = Math.min(0.5, distance / Math.hypot(to.x - from.x, to.y - from.y));
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

function text({ x, y }: Point): string {
  return `${x} ${y}`;
}
