import { batch } from "@preact/signals";
import { forgetRun } from "../../model/actions.ts";
import { breakpoints, DEFAULT_VIEW, selection, view } from "../../model/inspection.ts";
import { showToast } from "../../model/messages.ts";
import {
  activeFile,
  files,
  input,
  inputEnds,
  MAIN_FILE,
  type Program,
  programsOpened,
} from "../../model/program.ts";
import { type Draft, switchDraft } from "./autosave.ts";

export interface Opening {
  /** What to call the program when saying that it has taken a draft's place. */
  readonly title?: string;
  readonly view?: string;
  readonly step?: number | null;
  readonly selection?: string | null;
  /** The draft that edits go to. Without one, the first edit starts a new draft. */
  readonly draft?: Draft;
}

/** Puts a program in the editor. What was there stays among the drafts. */
export function openProgram(program: Program, opening: Opening = {}): void {
  const left = switchDraft(program, opening.draft);
  batch(() => {
    forgetRun(opening.step ?? null);
    files.value = program.files;
    input.value = program.input;
    inputEnds.value = program.inputEnds ?? false;
    activeFile.value = program.files[0]?.name ?? MAIN_FILE;
    programsOpened.value++;
    view.value = opening.view ?? DEFAULT_VIEW;
    selection.value = opening.selection ?? null;
    breakpoints.value = [];
  });
  if (left) {
    showToast({
      text: `${opening.title ? `Opened ${opening.title}. ` : ""}Your work is kept in Drafts.`,
      action: { label: "Go back to it", perform: () => openProgram(left.program, { draft: left }) },
    });
  }
}
