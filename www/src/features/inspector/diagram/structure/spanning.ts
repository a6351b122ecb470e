/**
 * Picks, from all the references, those that the layout follows: a tree for each separate structure.
 * The other references are drawn afterwards, round the boxes.
 */

import {
  type Graph,
  type HeapObject,
  isDescriptor,
  isIndex,
  isRecord,
  isReference,
  type ObjectId,
  rowsOf,
  variablesOf,
} from "../../data.ts";
import type { Objects } from "../card.ts";
import { fieldsOf, sideOf } from "./forms.ts";

export interface Link {
  readonly key: string;
  readonly target: HeapObject;
}

export interface Tree {
  readonly object: HeapObject;
  /** The key in its parent that leads to it. */
  readonly key: string;
  readonly links: readonly Link[];
  readonly children: readonly Tree[];
}

/** Keys that by custom lead back to where one came from, and so are followed last. */
const BACKWARD = /^\.(prev|parent|back|up$|owner|tail$|last$)/i;

/**
 * For each structure, two trees from the same root. In the first an object hangs under the deepest of
 * those that refer to it, so that arrows go one way. In the second it hangs under the nearest.
 */
export function structuresOf(graph: Graph, objects: Objects): (readonly [Tree, Tree])[] {
  const links = new Map(graph.objects.map((object) => [object, linksOf(object, objects)]));
  const onward = (object: HeapObject): Link[] =>
    (links.get(object) ?? []).toSorted((a, b) => +BACKWARD.test(a.key) - +BACKWARD.test(b.key));
  const held = variablesOf(graph).flatMap(({ value }) => objects.get(value.id ?? -1) ?? []);
  // An instance is named after its type, so a descriptor is drawn only if something holds it.
  const others = graph.objects.filter((object) => !isIndex(object) && !isDescriptor(object));
  const starts = [...new Set([...held, ...others])];
  const reaches = new Map(starts.map((start) => [start, reachOf(start, onward)]));
  const isUnder = (low: HeapObject, high: HeapObject): boolean =>
    // Garbage may refer to the living, and must not take them over.
    high.isLiving >= low.isLiving &&
    Boolean(reaches.get(high)?.has(low) && !reaches.get(low)?.has(high));

  const taken = new Set<HeapObject>();
  return starts.flatMap((root) => {
    if (taken.has(root) || starts.some((other) => isUnder(root, other))) return [];
    const free = (object: HeapObject): Link[] =>
      onward(object).filter(({ target }) => !taken.has(target));
    const grow = (parents: ReadonlyMap<HeapObject, Link>, object = root, key = ""): Tree => {
      const own = links.get(object) ?? [];
      const branches = own.filter((link) => parents.get(link.target) === link);
      const children = branches.map((link) => grow(parents, link.target, link.key));
      return { object, key, links: own, children };
    };
    const trees = [grow(deepestLinks(root, free)), grow(nearestLinks(root, free))] as const;
    for (const { object } of nodesOf(trees[0])) taken.add(object);
    return [trees];
  });
}

/** Parents before their children. */
export function nodesOf(tree: Tree): Tree[] {
  return [tree, ...tree.children.flatMap(nodesOf)];
}

export function holds(tree: Tree, id: ObjectId | undefined): boolean {
  return nodesOf(tree).some(({ object }) => object.id === id);
}

function linksOf(object: HeapObject, objects: Objects): Link[] {
  const values = isRecord(object)
    ? fieldsOf(object).toSorted((a, b) => sideOf(a.key) - sideOf(b.key))
    : rowsOf(object.body).items.map(({ name, value }) => ({ key: name, value }));
  return values.flatMap(({ key, value }) => {
    const target = isReference(value) ? objects.get(value.id) : undefined;
    return target && !isIndex(target) ? { key, target } : [];
  });
}

type Onward = (object: HeapObject) => Link[];

function reachOf(start: HeapObject, onward: Onward): Set<HeapObject> {
  const reached = new Set([start]);
  for (const object of reached) for (const { target } of onward(object)) reached.add(target);
  return reached;
}

function nearestLinks(root: HeapObject, onward: Onward): Map<HeapObject, Link> {
  const parents = new Map<HeapObject, Link>();
  const queue = [root];
  for (const object of queue) {
    for (const link of onward(object)) {
      if (link.target === root || parents.has(link.target)) continue;
      parents.set(link.target, link);
      queue.push(link.target);
    }
  }
  return parents;
}

/** The longest paths, once the links that close a cycle are left out. */
function deepestLinks(root: HeapObject, onward: Onward): Map<HeapObject, Link> {
  const seen = new Set<HeapObject>();
  const finished: HeapObject[] = [];
  const visit = (object: HeapObject): void => {
    seen.add(object);
    for (const { target } of onward(object)) if (!seen.has(target)) visit(target);
    finished.push(object);
  };
  visit(root);

  const ranks = new Map(finished.map((object, rank) => [object, rank]));
  const depths = new Map([[root, 0]]);
  const parents = new Map<HeapObject, Link>();
  for (const object of finished.toReversed()) {
    const depth = (depths.get(object) ?? 0) + 1;
    const own = new Set<HeapObject>();
    for (const link of onward(object)) {
      const { target } = link;
      const closesCycle = (ranks.get(target) ?? 0) >= (ranks.get(object) ?? 0);
      // Later objects come first here, so on a tie the earliest referrer wins.
      if (closesCycle || own.has(target) || depth < (depths.get(target) ?? 0)) continue;
      own.add(target);
      depths.set(target, depth);
      parents.set(target, link);
    }
  }
  return parents;
}
