/** The ways into the author's side, and out of it. */

import { GOALS_FILE, SOLUTION_FILE, TEXT_FILE } from "../../../model/lesson-files.ts";
import { activeFile, MAIN_FILE, type Program, textOf } from "../../../model/program.ts";
import { saveNow } from "../../drafts/autosave.ts";
import { openProgram } from "../../drafts/open-program.ts";
import goals from "./template/goals.ten?raw";
import text from "./template/lesson.md?raw";
import starter from "./template/main.ten?raw";
import solution from "./template/solution.ten?raw";

export function startNewLesson(): void {
  const texts = {
    [MAIN_FILE]: starter,
    [TEXT_FILE]: text,
    [GOALS_FILE]: goals,
    [SOLUTION_FILE]: solution,
  };
  editCopy({ files: Object.entries(texts).map(([name, text]) => ({ name, text })), input: "" });
}

/** The copy is a draft at once, so that a reload comes back to it. */
export function editCopy(source: Program): void {
  const missing = [TEXT_FILE, GOALS_FILE].filter(
    (name) => textOf(name, source.files) === undefined,
  );
  openProgram({
    ...source,
    files: [...source.files, ...missing.map((name) => ({ name, text: "" }))],
  });
  activeFile.value = TEXT_FILE;
  saveNow();
}
