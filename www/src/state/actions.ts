/** What the buttons do. */

import { batch } from "@preact/signals";
import { DEFAULT_VIEW, selection, step, view } from "./inspection.ts";
import { activeFile, files, input, MAIN_FILE, type Program } from "./program.ts";

export interface Opening {
  readonly title?: string;
  readonly view?: string;
  readonly step?: number | null;
  readonly selection?: string | null;
}

/** Puts a program in the editor. What was there stays among the drafts. */
export function openProgram(program: Program, opening: Opening = {}): void {
  batch(() => {
    files.value = program.files;
    input.value = program.input;
    activeFile.value = program.files[0]?.name ?? MAIN_FILE;
    view.value = opening.view ?? DEFAULT_VIEW;
    step.value = opening.step ?? null;
    selection.value = opening.selection ?? null;
  });
}
