/** What the references between families mean for the layout. */

import { familyOf, type Graph, type ObjectId, referencesOf, variablesOf } from "../data.ts";
import type { Objects } from "./card.ts";

/** As the variables lead to them, but each after those that refer to it, so that arrows go down. */
export function groupOrder(graph: Graph, objects: Objects): ObjectId[] {
  const links = crossings(graph, objects);
  const seen = new Set<ObjectId>();
  const visit = (group: ObjectId): ObjectId[] => {
    if (seen.has(group)) return [];
    seen.add(group);
    return [...links.filter(({ to }) => to === group).flatMap(({ from }) => visit(from)), group];
  };
  return graph.objects.map(familyOf).flatMap(visit);
}

/** How many arrows may have to pass each other between the variables and the panels. */
export function lanesNeeded(graph: Graph, objects: Objects): number {
  const held = variablesOf(graph).flatMap(({ value }) => objects.get(value.id ?? -1)?.id ?? []);
  return new Set([...held, ...crossings(graph, objects).map(({ target }) => target)]).size + 1;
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
