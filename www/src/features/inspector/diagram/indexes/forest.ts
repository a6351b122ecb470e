/** Where a family's records would like to be, going by how they refer to each other. */

import { type RecordObject, referencesOf } from "../../data.ts";
import { GRID, type Point } from "../geometry.ts";

export interface Tree {
  readonly record: RecordObject;
  readonly children: Tree[];
}

/** A record's place, measured from its parent's if it has one. */
export interface Wish extends Point {
  readonly record: RecordObject;
  readonly parent?: RecordObject | undefined;
}

/** From one record to the next: side by side in a list, or with an arrow between them. */
const PITCH = { siblings: 48, linked: 64 };
const INDENT = 32;
const BRANCH_GAP = 16;

/** Hangs each record under the first that refers to it, which cuts cycles and shared branches. */
export function forestOf(records: readonly RecordObject[]): Tree[] {
  const linked = new Set(records.flatMap(referencesOf));
  const unclaimed = new Map(records.map((record) => [record.id, record]));
  const claim = (id: number): Tree[] => {
    const record = unclaimed.get(id);
    return record && unclaimed.delete(id) ? [{ record, children: [] }] : [];
  };
  const heads = records.toSorted((a, b) => +linked.has(a.id) - +linked.has(b.id));
  const trees = heads.flatMap(({ id }) => {
    const roots = claim(id);
    const queue = [...roots];
    for (const { record, children } of queue) {
      children.push(...referencesOf(record).flatMap(claim));
      queue.push(...children);
    }
    const first = Math.min(...queue.map(({ record }) => records.indexOf(record)));
    return roots.map((root) => ({ root, first }));
  });
  return trees.sort((a, b) => a.first - b.first).map(({ root }) => root);
}

export function leavesOf({ children }: Tree): number {
  return children.reduce((sum, child) => sum + leavesOf(child), 0) || 1;
}

/** One record to a line, with branches indented. A list stays in its index's columns. */
export function outlined(forest: readonly Tree[], top: number): Wish[] {
  const wishes: Wish[] = [];
  let y = top;
  const visit = (tree: Tree, indent: number, above?: { record: RecordObject; y: number }): void => {
    const here = { record: tree.record, y };
    wishes.push({ ...here, parent: above?.record, x: above ? indent : 0, y: y - (above?.y ?? 0) });
    y += above || tree.children[0] ? PITCH.linked : PITCH.siblings;
    for (const child of tree.children) visit(child, indent, here);
  };
  for (const tree of forest) visit(tree, leavesOf(tree) > 1 ? INDENT : 0);
  return wishes;
}

/** A subtree's ends on each of its levels, measured from its root's left edge. */
type Outline = readonly { readonly left: number; readonly right: number }[];

interface Drawn {
  /** For the records below the root. */
  readonly wishes: readonly Wish[];
  readonly outline: Outline;
}

/** Each record above the middle of its children, and subtrees as close as their outlines allow. */
export function spread(
  forest: readonly Tree[],
  top: number,
  widthOf: (record: RecordObject) => number,
): { wishes: Wish[]; width: number } {
  const draw = ({ record, children }: Tree): Drawn => {
    let below: Outline = [];
    const branches = children.map((child) => {
      const { wishes, outline } = draw(child);
      const overlaps = outline.map(({ left }, level) => (below[level]?.right ?? -Infinity) - left);
      const x = Math.max(0, ...overlaps.map((overlap) => overlap + BRANCH_GAP));
      const added = shifted(outline, x);
      below = (added.length > below.length ? added : below).map((ends, level) => ({
        left: (below[level] ?? ends).left,
        right: (added[level] ?? ends).right,
      }));
      return { record: child.record, x, wishes };
    });
    const width = widthOf(record);
    const shift = GRID * Math.round((width - (below[0]?.right ?? 0)) / 2 / GRID);
    return {
      wishes: branches.flatMap((branch) => [
        { record: branch.record, parent: record, x: branch.x + shift, y: PITCH.linked },
        ...branch.wishes,
      ]),
      outline: [{ left: 0, right: width }, ...shifted(below, shift)],
    };
  };
  let [y, width] = [top, 0];
  const wishes = forest.flatMap((tree) => {
    const { wishes, outline } = draw(tree);
    const root = { record: tree.record, x: -Math.min(...outline.map(({ left }) => left)), y };
    width = Math.max(width, ...outline.map(({ right }) => root.x + right));
    y += outline.length * PITCH.linked;
    return [root, ...wishes];
  });
  return { wishes, width };
}

function shifted(outline: Outline, by: number): Outline {
  return outline.map(({ left, right }) => ({ left: left + by, right: right + by }));
}
