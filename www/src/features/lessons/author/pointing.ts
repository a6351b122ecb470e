/** Writes what the heap views show now into the lesson's text. */

import { showsIndexes } from "../../../model/indexes.ts";
import { selection, step, view } from "../../../model/inspection.ts";
import { narrowPane } from "../../../model/layout.ts";
import { TEXT_FILE } from "../../../model/lesson-files.ts";
import { runtime } from "../../../runtime/client.ts";
import { editFile } from "../../editor/Editor.tsx";
import { examiner } from "../examiner.ts";
import type { Lesson, Sight } from "../format.ts";
import { shownPart } from "../parts.ts";
import { plainName } from "./naming.ts";
import { linkInserted, openingReplaced } from "./text-edits.ts";

/** The part of the heap in which a name is sought for the selection. */
const SEARCHED = { budget: 256, rows: 100, closures: false, prelude: false, unfold: [] };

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
    select: await nameOfSelection(),
    part: shownPart(),
    after: after ?? undefined,
    step: after === null ? shown?.toString() : undefined,
    indexes: showsIndexes.value ? undefined : "off",
  };
}

async function nameOfSelection(): Promise<string | undefined> {
  const selected = selection.value;
  if (selected === null) return undefined;
  const graph = await runtime.request("graph", SEARCHED).catch(() => undefined);
  return graph ? plainName(selected, graph) : selected;
}
