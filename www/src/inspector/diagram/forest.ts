/** Where a family's records would like to be, going by how they refer to each other. */

import { type RecordObject, referencesOf } from "../data.ts";
import { GRID, type Point } from "./geometry.ts";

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

/** Each record above the middle of its children, with `pitch` from one leaf to the next. */
export function spread(forest: readonly Tree[], top: number, pitch: number): Wish[] {
  const centre = (tree: Tree, left: number): number =>
    Math.round(((left + (leavesOf(tree) - 1) / 2) * pitch) / GRID) * GRID;
  const heightOf = ({ children }: Tree): number => 1 + Math.max(0, ...children.map(heightOf));
  const under = (tree: Tree, left: number): Wish[] => {
    let next = left;
    return tree.children.flatMap((child) => {
      const at = next;
      next += leavesOf(child);
      const x = centre(child, at) - centre(tree, left);
      return [
        { record: child.record, parent: tree.record, x, y: PITCH.linked },
        ...under(child, at),
      ];
    });
  };
  let y = top;
  return forest.flatMap((tree) => {
    const root = { record: tree.record, x: centre(tree, 0), y };
    y += heightOf(tree) * PITCH.linked;
    return [root, ...under(tree, 0)];
  });
}
