/** What the references between families mean for the layout. */

import {
  familyOf,
  type Graph,
  type HeapObject,
  type ObjectId,
  referencesOf,
  variablesOf,
} from "../../data.ts";
import type { Objects } from "../card.ts";

export interface Ordered {
  readonly id: ObjectId;
  /** The group that leads to this one, if no variable does. */
  readonly ownerId: ObjectId | undefined;
}

/**
 * As the variables lead to them, each followed by those that it refers to, so that arrows are short
 * and go down. A cycle is entered where a variable holds it. The group of `foremost` is first.
 */
export function groupOrder(graph: Graph, objects: Objects, foremost?: ObjectId): Ordered[] {
  const links = crossings(graph, objects);
  const held = new Set(heldObjects(graph, objects).map(familyOf));
  const seen = new Set<ObjectId>();
  const visit = (id: ObjectId, referrer?: ObjectId): Ordered[] => {
    if (seen.has(id)) return [];
    seen.add(id);
    const reached = new Set([id]);
    for (const group of reached)
      for (const { from, to } of links) if (from === group) reached.add(to);
    return [
      ...links.flatMap(({ from, to }) => (to === id && !reached.has(from) ? visit(from) : [])),
      { id, ownerId: held.has(id) ? undefined : referrer },
      ...links.flatMap(({ from, to }) => (from === id ? visit(to, id) : [])),
    ];
  };
  const order = [...held, ...graph.objects.map(familyOf)].flatMap((id) => visit(id));
  const first = objects.get(foremost ?? -1);
  const isFirst = ({ id }: Ordered): number => Number(first && id === familyOf(first));
  return order.sort((a, b) => isFirst(b) - isFirst(a) || 0);
}

/** How many arrows may have to pass each other between the variables and the panels. */
export function lanesNeeded(graph: Graph, objects: Objects): number {
  const held = heldObjects(graph, objects).map(({ id }) => id);
  return new Set([...held, ...crossings(graph, objects).map(({ target }) => target)]).size + 1;
}

function heldObjects(graph: Graph, objects: Objects): HeapObject[] {
  return variablesOf(graph).flatMap(({ value }) => objects.get(value.id ?? -1) ?? []);
}

function crossings(graph: Graph, objects: Objects): Record<"from" | "to" | "target", ObjectId>[] {
  return graph.objects
    .flatMap((object) =>
      referencesOf(object)
        .flatMap((id) => objects.get(id) ?? [])
        .map((target) => ({ from: familyOf(object), to: familyOf(target), target: target.id })),
    )
    .filter(({ from, to }) => from !== to);
}
