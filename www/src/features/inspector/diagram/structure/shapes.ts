/** Recognises the shapes that people have a way of drawing: lists, branching trees and matrices. */

import { type HeapObject, isRecord } from "../../data.ts";
import { fieldsOf, isArray, sideOf } from "./forms.ts";
import { nodesOf, type Tree } from "./spanning.ts";

/** Records that play one part in a structure: they share an index, or have the same keys. */
interface Role {
  /** The keys that lead to children, and those of them that lead to more of this role. */
  readonly branches: Set<string>;
  readonly recurring: Set<string>;
}

/** A node with more kinds of child than this keeps no room for those that it lacks. */
const MOST_SIDES = 3;

export class Shapes {
  readonly #roles = new Map<HeapObject, Role>();

  constructor(tree: Tree) {
    const nodes = nodesOf(tree);
    const known = new Map<number | string, Role>();
    for (const { object } of nodes) {
      if (!isRecord(object) || isArray(object)) continue;
      const keys = fieldsOf(object).map(({ key }) => key);
      const marks = [object.body.index, keys.sort().join()];
      const found = marks.map((mark) => known.get(mark)).find(Boolean);
      const role = found ?? { branches: new Set<string>(), recurring: new Set<string>() };
      for (const mark of marks) known.set(mark, role);
      this.#roles.set(object, role);
    }
    for (const { object, children } of nodes) {
      const role = this.#roles.get(object);
      for (const child of children) {
        role?.branches.add(child.key);
        if (role === this.#roles.get(child.object)) role?.recurring.add(child.key);
      }
    }
  }

  /** Whether it is a node of a tree whose children have sides, as a search tree's do. */
  isFork({ object }: Tree): boolean {
    const { recurring = new Set<string>(), branches = recurring } = this.#roles.get(object) ?? {};
    return recurring.size > 1 || [...branches].some(sideOf);
  }

  /** The keys that its role uses for children, from left to right. */
  portsOf(node: Tree): string[] {
    const { object } = node;
    const role = this.#roles.get(object);
    if (!role || !isRecord(object)) return [];
    const isFork = this.isFork(node);
    const isPort = (key: string): boolean =>
      role.branches.has(key) || (isFork && sideOf(key) !== 0);
    const keys = fieldsOf(object).map(({ key }) => key);
    return keys.filter(isPort).sort((a, b) => sideOf(a) - sideOf(b));
  }

  /** Its children in order, with undefined where a fork lacks one, so that the other keeps to its side. */
  sidesOf(node: Tree): (Tree | undefined)[] {
    const { children } = node;
    const [only] = children;
    if (!only || children.length > 1 || !this.isFork(node)) return [...children];
    const ports = this.portsOf(node);
    if (sideOf(only.key)) return sideOf(only.key) < 0 ? [only, undefined] : [undefined, only];
    if (ports.length > MOST_SIDES) return [only];
    return ports.map((key) => (key === only.key ? only : undefined));
  }

  /** The list that starts at `node`: itself, and each next one of its role. */
  chainFrom(node: Tree): Tree[] {
    const role = this.#roles.get(node.object);
    const next = node.children.find(({ object }) => role && this.#roles.get(object) === role);
    return next && !this.isFork(node) ? [node, ...this.chainFrom(next)] : [node];
  }
}

export function isRow({ object }: Tree): boolean {
  return isRecord(object) && isArray(object);
}

/** An array of arrays that lead no further. */
export function isMatrix(node: Tree): boolean {
  const isFlat = (child: Tree): boolean => isRow(child) && child.children.length === 0;
  return isRow(node) && node.children.length > 1 && node.children.every(isFlat);
}
