/** The compiler's diagnostics and the last run's error, underlined in the editor. */

import {
  type Diagnostic,
  forceLinting,
  forEachDiagnostic,
  linter,
  lintGutter,
  nextDiagnostic,
  previousDiagnostic,
} from "@codemirror/lint";
import { type EditorState, type Extension, StateEffect } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { signal } from "@preact/signals";
import { textOf } from "../../model/program.ts";
import { failure, ranProgram } from "../../model/run.ts";
import { assistant } from "../../runtime/client.ts";
import { splitAtCode } from "./WithCode.tsx";

export interface Change {
  readonly from: number;
  readonly to: number;
  readonly insert: string;
}

export interface Fix {
  readonly title: string;
  readonly changes: readonly Change[];
}

export interface Problem {
  readonly severity: "error" | "warning";
  readonly from: number;
  readonly to: number;
  readonly message: string;
  readonly hint?: string;
  readonly fixes?: readonly Fix[];
}

/** A problem in the editor, with the text that its fixes refer to. */
export type Marked = Problem & { readonly source: string };

export interface ProblemSummary {
  readonly count: number;
  /** The one nearest to the cursor. */
  readonly nearest: Marked;
  readonly line: number;
}

export const problemSummary = signal<ProblemSummary | null>(null);

/** Makes the editor look for problems again, though its text has not changed. */
export const refreshProblems = StateEffect.define<null>();

export function problemsOf(file: string): Extension {
  return [
    linter((view) => find(file, view.state.doc.toString()), {
      delay: 300,
      needsRefresh: ({ transactions }) =>
        transactions.some(({ effects }) => effects.some((effect) => effect.is(refreshProblems))),
    }),
    lintGutter(),
    keymap.of([
      { key: "F8", run: nextDiagnostic, shift: previousDiagnostic },
      { key: "Alt-Enter", run: fixNearest, preventDefault: true },
    ]),
    EditorView.updateListener.of(({ state, transactions }) => {
      if (transactions.length > 0) problemSummary.value = summarise(state);
    }),
  ];
}

/** Does nothing if the text is no longer `source`. The editor is then about to look at it again. */
export function applyFix(view: EditorView, source: string, { changes }: Fix): void {
  if (view.state.readOnly || view.state.doc.toString() !== source) return;
  view.dispatch({ changes, userEvent: "input.fix" });
  forceLinting(view);
  view.focus();
}

function fixNearest(view: EditorView): boolean {
  const nearest = summarise(view.state)?.nearest;
  const [fix] = nearest?.fixes ?? [];
  if (nearest && fix) applyFix(view, nearest.source, fix);
  return fix !== undefined;
}

async function find(file: string, source: string): Promise<Diagnostic[]> {
  const compiled = await assistant.request("diagnose", source).catch(() => []);
  const ran = runProblem(file, source);
  const isNew = ran && !compiled.some(({ severity }) => severity === "error");
  // The warning that the run's hint repeats knows the way out.
  const cause = compiled.find(({ message, hint }) => ran?.hint?.includes(`${message}. ${hint}`));
  const all: Problem[] = isNew ? [{ ...ran, fixes: cause?.fixes }, ...compiled] : compiled;
  return all.map((problem) => ({
    ...problem,
    source,
    renderMessage: () => render(problem),
    actions: problem.fixes?.map((fix) => ({
      name: fix.title.replaceAll("`", ""),
      apply: (view) => applyFix(view, source, fix),
    })),
  }));
}

function runProblem(file: string, source: string): Problem | null {
  const { span, message = "", hint } = failure.value ?? {};
  if (span?.file !== file || textOf(file, ranProgram.value?.files ?? []) !== source) return null;
  const [from, to] = [span.from, span.to].map((offset) => Math.min(offset, source.length)) as [
    number,
    number,
  ];
  return { severity: "error", from, to, message, hint };
}

function render({ message, hint }: Problem): HTMLElement {
  const element = document.createElement("div");
  for (const text of hint ? [message, hint] : [message]) {
    const paragraph = element.appendChild(document.createElement("p"));
    splitAtCode(text).forEach((piece, index) => {
      paragraph.appendChild(document.createElement(index % 2 ? "code" : "span")).textContent =
        piece;
    });
  }
  return element;
}

function summarise(state: EditorState): ProblemSummary | null {
  const { head } = state.selection.main;
  const all: Marked[] = [];
  forEachDiagnostic(state, (diagnostic, from, to) =>
    all.push({ ...(diagnostic as Diagnostic & Marked), from, to }),
  );
  const distance = ({ from, to }: Problem): number => Math.max(from - head, head - to, 0);
  const [nearest] = all.sort((a, b) => distance(a) - distance(b));
  return nearest
    ? { count: all.length, nearest, line: state.doc.lineAt(nearest.from).number }
    : null;
}
