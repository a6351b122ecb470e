/** Ties the open lesson to the editor, the heap views and the address bar. */

import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { run, seek } from "../../model/actions.ts";
import { indexesChosen } from "../../model/indexes.ts";
import { DEFAULT_VIEW, selection, view } from "../../model/inspection.ts";
import {
  lesson as lessonName,
  manualPlace,
  narrow,
  narrowPane,
  shownPane,
  turn,
} from "../../model/layout.ts";
import { showToast } from "../../model/messages.ts";
import { currentProgram, type Program, programsOpened, sameProgram } from "../../model/program.ts";
import { previewing, ranProgram } from "../../model/run.ts";
import { Connection } from "../../runtime/client.ts";
import { currentDraft } from "../drafts/autosave.ts";
import { type Opening, openProgram } from "../drafts/open-program.ts";
import { findDraft } from "../drafts/store.ts";
import { fold } from "../inspector/folding.ts";
import { pageAddress } from "../share/history.ts";
import { exerciseModule, findLesson } from "./catalogue.ts";
import type { Verdict } from "./examine.ts";
import type { Lesson, Sight } from "./format.ts";
import { noteProgress, progressOf } from "./progress.ts";

export interface Judgement extends Verdict {
  readonly lesson: Lesson;
  readonly program: Program;
}

/** A worker apart, so that checking an endless program holds up neither the editor nor the views. */
const examiner = new Connection();

/** The lesson that last put a program in the editor, and the count of programs opened by then. */
const placed = signal<{ readonly lesson: Lesson; readonly count: number } | null>(null);
/** By the ids of drafts. It recognises an attempt that comes back through Drafts. */
const attempts = new Map<string, Lesson>();
/** Counts the requests to look somewhere, so that only the latest is followed. */
let looks = 0;

/** The lesson whose program is in the editor, however much it has been edited. */
export const lessonInEditor = computed(() =>
  placed.value?.count === programsOpened.value
    ? placed.value.lesson
    : attempts.get(currentDraft.value?.id ?? ""),
);

/** Of the latest run of a lesson's program. */
export const judgement = signal<Judgement | null>(null);

export function addressOf(lesson: Lesson): string {
  return pageAddress(`?lesson=${lesson.name}`);
}

/** Opens the reader's attempt, if there is one, and otherwise the lesson's own program. */
export function openLesson(lesson: Lesson): void {
  const draft = findDraft(progressOf(lesson.name).draft ?? "") ?? undefined;
  const isOpen = lessonInEditor.value === lesson;
  noteProgress(lesson.name, { openedAt: Date.now() });
  lessonName.value = lesson.name;
  if (!isOpen) place(lesson, draft?.program ?? lesson.program, draft);
  look(lesson, lesson.opening, "lesson");
}

/** The attempt stays among the drafts. */
export function resetLesson(lesson: Lesson): void {
  place(lesson, lesson.program);
  noteProgress(lesson.name, { draft: null });
  look(lesson, lesson.opening, "code");
}

export function openSolution(lesson: Lesson): void {
  place(lesson, lesson.solution ?? lesson.program);
  look(lesson, { select: lesson.opening.select }, "code");
}

/** Turns the heap views to `sight`. A narrow screen turns to `pane`. */
export async function look(
  lesson: Lesson,
  sight: Sight,
  pane: typeof narrowPane.value = "heap",
): Promise<void> {
  const [thisLook, opened, ran] = [++looks, programsOpened.value, ranProgram.value];
  batch(() => {
    manualPlace.value = null;
    if (narrow.value || pane !== "heap") narrowPane.value = pane;
    view.value = sight.view ?? lesson.opening.view ?? DEFAULT_VIEW;
    selection.value = sight.select ?? null;
    indexesChosen.value = (sight.indexes ?? lesson.opening.indexes) !== "off";
  });
  const program = ran ?? currentProgram();
  const found = sight.after
    ? await examiner.request("stepAfter", { program, text: sight.after }).catch(() => null)
    : null;
  if (thisLook !== looks || opened !== programsOpened.value || ran !== ranProgram.value) return;
  seek(found);
  if (!ran) run({ preview: true });
}

function place(lesson: Lesson, program: Program, draft?: Opening["draft"]): void {
  openProgram(program, { draft });
  batch(() => {
    judgement.value = null;
    fold({ named: lesson.unfolded });
    placed.value = { lesson, count: programsOpened.value };
  });
}

async function judgeRun(lesson: Lesson, program: Program): Promise<void> {
  const verdict = await examiner
    .request("judge", { program, goals: lesson.goals, exerciseModule })
    .catch((error: Error) => ({ goals: [], problem: `The check failed (${error.message}).` }));
  if (isSolved(verdict)) noteProgress(lesson.name, { solved: true });
  if (ranProgram.value !== program) return;
  judgement.value = { ...verdict, lesson, program };
  const isOutOfSight = (narrow.value ? shownPane.value : turn.value) === "code";
  if (isOutOfSight && !previewing.value) announce(verdict);
}

/** On a narrow screen, the exercise is out of sight while its program is being edited. */
function announce(verdict: Verdict): void {
  const perform = (): void => {
    narrowPane.value = "lesson";
  };
  showToast({ text: standingOf(verdict), action: { label: "To the lesson", perform } });
}

export function standingOf(verdict: Verdict): string {
  if (isSolved(verdict)) return "Solved. Well done!";
  const met = verdict.goals.filter((goal) => goal.isMet).length;
  return `${met} of ${verdict.goals.length} goals met.`;
}

export function isSolved({ goals, problem }: Verdict): boolean {
  return problem === undefined && goals.every((goal) => goal.isMet);
}

/** Opens the lesson that the page's address names. */
function followAddress(): void {
  const lesson = findLesson(lessonName.value);
  if (!lesson) return;
  // A shared program goes with the lesson that its link names, and is not replaced.
  if (location.hash !== "") placed.value = { lesson, count: programsOpened.value };
  else openLesson(lesson);
}

followAddress();

effect(() => {
  const address = new URL(location.href);
  if (lessonName.value === null) address.searchParams.delete("lesson");
  else address.searchParams.set("lesson", lessonName.value);
  history.replaceState(history.state, "", address);
});

effect(() => {
  const [lesson, draft] = [lessonInEditor.value, currentDraft.value];
  // A draft that is being opened becomes current just before its program reaches the editor.
  if (!lesson || !draft || !sameProgram(draft.program, untracked(currentProgram))) return;
  attempts.set(draft.id, lesson);
  noteProgress(lesson.name, { draft: draft.id });
});

effect(() => {
  const [lesson, program] = [lessonInEditor.value, ranProgram.value];
  if (program && lesson?.name === lessonName.value) judgeRun(lesson, program);
});
