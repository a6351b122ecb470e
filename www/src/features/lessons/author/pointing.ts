/** Writes what the heap views show now into the lesson's text. */

import { showsIndexes } from "../../../model/indexes.ts";
import { selection, step, view } from "../../../model/inspection.ts";
import { narrowPane } from "../../../model/layout.ts";
import { TEXT_FILE } from "../../../model/lesson-files.ts";
import { runtime } from "../../../runtime/client.ts";
import { editFile } from "../../editor/Editor.tsx";
import { isIndex, isRecord, itemAt } from "../../inspector/data.ts";
import { readVariables, selected } from "../../inspector/selection.ts";
import { examiner } from "../examiner.ts";
import type { Lesson, Sight } from "../format.ts";
import { linkInserted, openingReplaced } from "./text-edits.ts";

/** The most variables that are searched for a name to call the selection by. */
const MOST_VARIABLES = 100;

export async function insertLink(lesson: Lesson): Promise<void> {
  const sight = await presentSight(lesson);
  const isAsOpening = showsIndexes.value === (lesson.opening.indexes !== "off");
  const link = isAsOpening
    ? { ...sight, indexes: undefined }
    : { ...sight, indexes: sight.indexes ?? "on" };
  narrowPane.value = "code";
  editFile(TEXT_FILE, (text, stretch) => linkInserted(text, stretch, link));
}

export async function openOnThisView(lesson: Lesson): Promise<void> {
  const sight = await presentSight(lesson);
  narrowPane.value = "code";
  editFile(TEXT_FILE, (text) => openingReplaced(text, sight));
}

/** By names and lines where it can, since ids and the numbers of steps change with each edit. */
async function presentSight({ program }: Lesson): Promise<Sight> {
  const shown = step.value;
  const after =
    shown === null
      ? null
      : await examiner.request("lineBefore", { program, step: shown }).catch(() => null);
  return {
    view: view.value,
    select: (await nameOfSelection().catch(() => undefined)) ?? selection.value ?? undefined,
    after: after ?? undefined,
    step: after === null ? shown?.toString() : undefined,
    indexes: showsIndexes.value ? undefined : "off",
  };
}

async function nameOfSelection(): Promise<string | undefined> {
  const { object, index, slot, binding, depth } = selected.value ?? {};
  const all = (await readVariables()).filter((variable) => variable.binding.place);
  const outermost = (name: string) => all.find((variable) => variable.binding.name === name);
  if (/^\w+\^\d+$/.test(selection.value ?? ""))
    return binding && outermost(binding.name)?.depth === depth ? binding.name : undefined;
  if (!object || !selection.value?.startsWith("#")) return undefined;

  const key = index && slot !== undefined ? itemAt(index.body.slots, slot)?.key : undefined;
  const ending =
    slot === undefined ? "" : key && /^[.@]\w+$/.test(key) && isRecord(object) ? key : `:${slot}`;
  const named = all.filter((variable) => outermost(variable.binding.name) === variable);
  for (const { binding: variable } of named.slice(0, MOST_VARIABLES)) {
    const { id } = variable.value;
    if (id === object.id) return variable.name + ending;
    if (id === undefined || !isIndex(object)) continue;
    const held = await runtime.request("object", { id, from: 0, count: 0 });
    if (isRecord(held) && held.body.index === object.id)
      return `index of ${variable.name}${ending}`;
  }
  return undefined;
}
