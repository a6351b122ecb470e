/** Ties the open lesson to the editor, the heap views and the address bar. */

import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { run, seek } from "../../model/actions.ts";
import { indexesChosen } from "../../model/indexes.ts";
import { DEFAULT_VIEW, selection, step, view } from "../../model/inspection.ts";
import {
  courseFolder,
  lesson as lessonName,
  lessonQuery,
  manualPlace,
  narrow,
  narrowPane,
  OWN_LESSON,
  shownPane,
  turn,
} from "../../model/layout.ts";
import { asAttempt, isLessonFile, programFiles } from "../../model/lesson-files.ts";
import { showToast } from "../../model/messages.ts";
import { currentProgram, type Program, programsOpened, sameProgram } from "../../model/program.ts";
import { previewing, ranProgram } from "../../model/run.ts";
import { currentDraft } from "../drafts/autosave.ts";
import { type Opening, openProgram } from "../drafts/open-program.ts";
import { findDraft } from "../drafts/store.ts";
import { fold } from "../inspector/folding.ts";
import { reader } from "../inspector/reading.ts";
import { pageAddress } from "../share/history.ts";
import { course, findLesson } from "./catalogue.ts";
import type { Verdict } from "./examine.ts";
import { examiner, isSolved, standingOf, verdictOn } from "./examiner.ts";
import type { Lesson, Sight } from "./format.ts";
import { isAuthoring, isOwn, ownLesson } from "./own-lesson.ts";
import { showPart } from "./parts.ts";
import { noteProgress, progressOf } from "./progress.ts";

export interface Judgement extends Verdict {
  readonly lesson: Lesson;
  readonly program: Program;
}

/** The lesson that last put a program in the editor, and the count of programs opened by then. */
const placed = signal<{
  readonly lesson: Lesson;
  readonly count: number;
  /** Whether the program came in a link, and so is somebody else's until it is edited. */
  readonly isVisiting?: boolean;
} | null>(null);
/** By the ids of drafts. It recognises an attempt that comes back through Drafts. */
const attempts = new Map<string, Lesson>();
/** Counts the requests to look somewhere, so that only the latest is followed. */
let looks = 0;

export const shownLesson = computed(() =>
  lessonName.value === OWN_LESSON ? ownLesson.value : findLesson(lessonName.value),
);

/** The lesson whose program is in the editor, however much it has been edited. */
export const lessonInEditor = computed(
  () =>
    ownLesson.value ??
    (placed.value?.count === programsOpened.value
      ? placed.value.lesson
      : attempts.get(currentDraft.value?.id ?? "")),
);

/** Of the latest run of a lesson's program. */
export const judgement = signal<Judgement | null>(null);

export function addressOf(lesson: Lesson): string {
  return pageAddress(lessonQuery(lesson.name));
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
export function resetLesson(lesson: Lesson, pane: typeof narrowPane.value = "code"): void {
  place(lesson, lesson.program);
  if (!isOwn(lesson)) noteProgress(lesson.name, { draft: null });
  look(lesson, lesson.opening, pane);
}

export function openSolution(lesson: Lesson, solution: Program): void {
  place(lesson, solution);
  look(lesson, { select: lesson.opening.select }, "code");
}

/** Turns the heap views to `sight`. A narrow screen turns to `pane`. */
export async function look(
  lesson: Lesson,
  sight: Sight,
  pane: typeof narrowPane.value = "heap",
): Promise<void> {
  const [thisLook, opened] = [++looks, programsOpened.value];
  const ran = ranProgram.value;
  // An author's links are for the program as it is now.
  const isOutdated = !ran || (isAuthoring.value && !sameProgram(runnable(ran), lesson.program));
  batch(() => {
    manualPlace.value = null;
    if (narrow.value || pane !== "heap") narrowPane.value = pane;
    view.value = sight.view ?? lesson.opening.view ?? DEFAULT_VIEW;
    selection.value = sight.select ?? null;
    indexesChosen.value = (sight.indexes ?? lesson.opening.indexes) !== "off";
  });
  showPart(sight.part);
  const found = await stepOf(sight, isOutdated ? currentProgram() : ran);
  const hasRunSince = ran !== ranProgram.value;
  if (thisLook !== looks || opened !== programsOpened.value || (ran && hasRunSince)) return;
  seek(found);
  if (isOutdated && !hasRunSince) run({ preview: true });
}

async function stepOf({ after, step }: Sight, program: Program): Promise<number | null> {
  if (after) return examiner.request("stepAfter", { program, text: after }).catch(() => null);
  return /^\d{1,15}$/.test(step ?? "") ? Number(step) : null;
}

/** A lesson from a link takes its own files along with the program. */
function place(lesson: Lesson, program: Program, draft?: Opening["draft"]): void {
  const parts = isOwn(lesson) ? asAttempt(lesson.source).files.filter(isLessonFile) : [];
  openProgram({ ...program, files: [...program.files, ...parts] }, { draft });
  batch(() => {
    judgement.value = null;
    fold({ named: lesson.unfolded });
    placed.value = { lesson, count: programsOpened.value };
  });
}

function runnable(program: Program): Program {
  return { ...program, files: programFiles(program.files) };
}

const judgeLatest = reader(() => {});

async function judgeRun(lesson: Lesson, program: Program): Promise<undefined> {
  const isReadersOwn = !placed.value?.isVisiting || currentDraft.value !== null;
  const verdict = await verdictOn(isOwn(lesson) ? runnable(program) : program, lesson.goals);
  if (isSolved(verdict) && isReadersOwn && !isOwn(lesson))
    noteProgress(lesson.name, { solved: true });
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

/** For a program that something other than the lessons has opened: a link, a draft or some files. */
function welcome(): void {
  const [lesson, count] = [shownLesson.value, programsOpened.value];
  if (!lesson || placed.value?.count === count) return;
  // A shared program goes with the lesson that its link names.
  if (!isOwn(lesson) && location.hash === "") return;
  placed.value = { lesson, count, isVisiting: true };
  fold({ named: lesson.unfolded });
  const saysWhere = view.value !== DEFAULT_VIEW || selection.value !== null || step.value !== null;
  if (!isOwn(lesson) || saysWhere) return;
  // A step would turn the author's editor from the text to the script.
  const { after, step: _, ...place } = lesson.opening;
  look(lesson, isAuthoring.value ? place : lesson.opening, "lesson");
}

effect(() => {
  programsOpened.value;
  course.value;
  // By then a link is in the address bar again, and its run has begun.
  queueMicrotask(welcome);
});

effect(() => {
  if (!course.value) return;
  // Inside an effect, what is reset for each new program would be reset after the lesson had set it.
  queueMicrotask(() => {
    const lesson = findLesson(lessonName.value);
    if (lesson && location.hash === "") openLesson(lesson);
  });
});

effect(() => {
  const address = new URL(location.href);
  if (lessonName.value === null || lessonName.value === OWN_LESSON)
    address.searchParams.delete("lesson");
  else address.searchParams.set("lesson", lessonName.value);
  // Otherwise a reload would show the course, and not the lesson that is being written or answered.
  if (lessonName.value === OWN_LESSON) address.searchParams.delete("course");
  else if (courseFolder !== null) address.searchParams.set("course", courseFolder);
  address.search = address.search.replaceAll("%2F", "/");
  history.replaceState(history.state, "", address);
});

effect(() => {
  const [lesson, draft] = [lessonInEditor.value, currentDraft.value];
  // A draft that is being opened becomes current just before its program reaches the editor.
  if (!lesson || isOwn(lesson) || !draft || !sameProgram(draft.program, untracked(currentProgram)))
    return;
  attempts.set(draft.id, lesson);
  noteProgress(lesson.name, { draft: draft.id });
});

effect(() => {
  const [lesson, program] = [lessonInEditor.value, ranProgram.value];
  // The author's side has checks of its own, at each edit.
  if (program && lesson && lesson === shownLesson.value && !isAuthoring.value)
    untracked(() => judgeLatest(() => judgeRun(lesson, program)));
});
