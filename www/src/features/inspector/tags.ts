/** Tags tie cells together: whatever is selected, hovered or changed lights the cells with its tags. */

import { type Change, isRecord, type ObjectId } from "./data.ts";
import { type Finding, isVariable } from "./finding.ts";

export const tag = {
  object: (id: ObjectId): string => `${id}`,
  slot: (id: ObjectId, slot: number): string => `${id}:${slot}`,
  /** That slot of every record on an index. */
  column: (index: ObjectId, slot: number): string => `on ${index}:${slot}`,
  /** The pointer from a record to its index; or with the index's id, all such pointers. */
  sharing: (id: ObjectId): string => `on ${id}`,
  variable: (name: string, depth: number | undefined): string => `${name}^${depth}`,
};

export function tagsOfFinding(finding: Finding | undefined): string[] {
  if (finding?.note) return [...finding.note.tags];
  const { object, index, slot, binding, depth } = finding ?? {};
  const tags = binding?.cell === undefined ? [] : [tag.object(binding.cell)];
  if (finding && binding && isVariable(finding)) tags.push(tag.variable(binding.name, depth));
  if (!object) return tags;
  if (slot === undefined) return [...tags, tag.object(object.id), tag.sharing(object.id)];
  tags.push(tag.slot(object.id, slot));
  if (!index) return tags;
  return isRecord(object)
    ? [...tags, tag.sharing(object.id), tag.slot(index.id, slot)]
    : [...tags, tag.column(index.id, slot)];
}

export function tagOfChange({ object, slot, variable, depth }: Change): string {
  if (variable !== undefined) return tag.variable(variable, depth);
  return slot === undefined ? tag.object(object ?? -1) : tag.slot(object ?? -1, slot);
}
