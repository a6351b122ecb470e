/** Calls a selection by its path from a variable, which outlasts edits as an object's id does not. */

import {
  type Graph,
  isIndex,
  isRecord,
  itemAt,
  type ObjectId,
  variablesOf,
} from "../../inspector/data.ts";

/** The keys that a selection's text can hold. */
const PLAIN_KEY = /^[.@]\w+$/;

/** Gives `selection` as it is if the graph has no better name for it. */
export function plainName(selection: string, graph: Graph): string {
  const [, variable, depth] = /^(\w+)\^(\d+)$/.exec(selection) ?? [];
  const outermost = graph.frames.find(({ variables }) =>
    variables.items.some(({ name }) => name === variable),
  );
  if (variable && outermost?.depth === Number(depth)) return variable;

  const [, id, slot] = /^#(\d+)(?::(\d+))?$/.exec(selection) ?? [];
  const path = pathsIn(graph).get(Number(id));
  if (path === undefined || slot === undefined) return path ?? selection;
  const object = graph.objects.find((object) => object.id === Number(id));
  const key = isRecord(object) ? itemAt(object.body.slots, Number(slot))?.key : undefined;
  if (key && PLAIN_KEY.test(key)) return path + key;
  // After a field, a slot's number would be taken as one of the record that has the field.
  return isIndex(object) || /^\w+$/.test(path) ? `${path}:${slot}` : selection;
}

/** The shortest for each object. A map is walked in the order of adding, so this is breadth first. */
function pathsIn(graph: Graph): Map<ObjectId, string> {
  const paths = new Map<ObjectId, string>();
  const add = (id: ObjectId | undefined, path: string): unknown =>
    id === undefined || paths.has(id) || paths.set(id, path);
  const variables = variablesOf(graph);
  for (const variable of variables) {
    if (variables.find(({ name }) => name === variable.name) === variable)
      add(variable.value.id, variable.name);
  }
  for (const [id, path] of paths) {
    const object = graph.objects.find((object) => object.id === id);
    if (!isRecord(object)) continue;
    add(object.body.index, `index of ${path}`);
    for (const { key, value } of object.body.slots.items)
      if (key && PLAIN_KEY.test(key)) add(value?.id, path + key);
  }
  return paths;
}
