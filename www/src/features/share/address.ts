/** Between the page's state and the link in its address bar. */

import { run } from "../../model/actions.ts";
import { indexesChosen, indexesSettled } from "../../model/indexes.ts";
import { DEFAULT_VIEW, selection, step, view } from "../../model/inspection.ts";
import { embedded, lesson, lessonInAddress } from "../../model/layout.ts";
import { asAttempt } from "../../model/lesson-files.ts";
import { decodeLink, LinkError, type Shared } from "../../model/link.ts";
import { dismissBanner, showProblem, toast } from "../../model/messages.ts";
import { currentProgram, type Program, sameProgram } from "../../model/program.ts";
import { ranProgram } from "../../model/run.ts";
import { addPassages } from "../../model/transcript.ts";
import { currentDraft, rememberOpened } from "../drafts/autosave.ts";
import { openProgram } from "../drafts/open-program.ts";
import { type Draft, findDraft } from "../drafts/store.ts";
import { remember, setFragment, tabMemory } from "./history.ts";

/** What a link made now would hold. Input typed during the run goes in, so that the step can be reached again. */
export function currentShared(): Shared {
  const ran = ranProgram.value;
  const program = currentProgram();
  const isAsRun = ran?.files === program.files && ran.input.startsWith(program.input);
  return {
    program: isAsRun ? { ...ran, inputEnds: ran.inputEnds || program.inputEnds } : program,
    view: view.value === DEFAULT_VIEW ? undefined : view.value,
    step: step.value ?? undefined,
    selection: selection.value ?? undefined,
    indexes: indexesSettled.value,
  };
}

/** Makes Back, Forward and a link to this page open what their entry of the history holds. */
export function followHistory(): void {
  addEventListener("popstate", () => {
    toast.value = null;
    if (!embedded) lesson.value = lessonInAddress();
    if (!openEntry(true)) rememberOpened();
  });
}

/**
 * Opens the entry's link or else its draft, and tells whether it had one. A user who `isReturning`
 * gets back even an example that was only looked at.
 */
export function openEntry(isReturning: boolean): boolean {
  const { draft: id = "", program } = tabMemory();
  const draft = findDraft(id);
  // An embed keeps its link in the address when it is edited.
  if (!(embedded && draft && !program) && openAddress()) return true;
  if (program && isReturning) {
    openProgram(program);
    run({ preview: true });
    return true;
  }
  if (draft && draft.id !== currentDraft.value?.id) openProgram(draft.program, { draft });
  return draft !== null;
}

/** Opens the link in the address bar. Gives false if there is none, or after saying what is wrong with it. */
function openAddress(): boolean {
  const fragment = location.hash.slice(1);
  if (fragment === "") return false;
  try {
    const { program, indexes = true, ...place } = decodeLink(fragment);
    dismissBanner("link");
    const draft = draftHolding(program);
    openProgram(draft ? program : asAttempt(program), { ...place, title: "the link", draft });
    indexesChosen.value = indexes;
    setFragment(fragment);
    previewUnlessItHung();
    return true;
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
    showProblem("link", error.message);
    return false;
  }
}

/** After Share and a reload, edits belong to the draft that was shared. */
function draftHolding(program: Program): Draft | undefined {
  const draft = findDraft(tabMemory().draft ?? "");
  return draft && sameProgram(draft.program, program) ? draft : undefined;
}

async function previewUnlessItHung(): Promise<void> {
  const { hash } = location;
  if (tabMemory().previewing) {
    addPassages({
      stream: "note",
      text: "This program had not ended last time. Press Run to start it.",
    });
  } else {
    remember({ previewing: true });
    await run({ preview: true });
  }
  // Another link may have taken over, with a run of its own.
  if (location.hash === hash || location.hash === "") remember({ previewing: false });
}
