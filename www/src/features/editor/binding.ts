/** Keeps the open file's CodeMirror view and the page's state in step, both ways. */

import type { EditorState } from "@codemirror/state";
import { EditorView, type ViewUpdate } from "@codemirror/view";
import { batch, effect } from "@preact/signals";
import {
  breakpoints,
  cursor,
  highlightedSpan,
  revealedSpan,
  steppedSpan,
} from "../../model/inspection.ts";
import { activeFile, programsOpened, type SourceSpan, textOf } from "../../model/program.ts";
import { failure, ranProgram } from "../../model/run.ts";
import { setText } from "../files/edit.ts";
import { breakpointLines, setBreakpoints, setSpans } from "./marks.ts";
import { problemSummary, refreshProblems } from "./problems.ts";
import { extensionsFor } from "./setup.ts";
import { beforeReload, keepHistory, stateOf } from "./undo-histories.ts";

/** Given a file's text and what is selected in it, gives a stretch to replace. */
export type Edit = (
  text: string,
  selected: { readonly from: number; readonly to: number },
) => { from: number; to: number; insert: string };

export class EditorBinding {
  #view: EditorView;
  readonly #parent: HTMLElement;
  #shown = { program: -1, name: "", text: "" };
  readonly #stops: (() => void)[];

  constructor(parent: HTMLElement) {
    this.#parent = parent;
    this.#view = new EditorView({ parent });
    beforeReload(() => this.#keepHistory());
    this.#stops = [
      effect(() => {
        this.#showFile(programsOpened.value, activeFile.value, textOf(activeFile.value) ?? "");
        this.#showMarks();
      }),
      revealedSpan.subscribe((span) => this.#reveal(span)),
      steppedSpan.subscribe((span) => this.#reveal(span)),
      failure.subscribe(() =>
        this.#later(() => this.#view.dispatch({ effects: refreshProblems.of(null) })),
      ),
    ];
  }

  get view(): EditorView {
    return this.#view;
  }

  destroy(): void {
    for (const stop of this.#stops) stop();
    this.#keepHistory();
    this.#view.destroy();
  }

  /** Puts the cursor at the start of `span`, ready for typing. */
  jumpTo(span: SourceSpan): void {
    if (textOf(span.file) === undefined) return;
    activeFile.value = span.file;
    const anchor = Math.min(span.from, this.#view.state.doc.length);
    this.#view.dispatch({
      selection: { anchor },
      effects: EditorView.scrollIntoView(anchor, { y: "center" }),
    });
    this.#view.focus();
  }

  edit(file: string, edit: Edit): void {
    activeFile.value = file;
    const { doc, selection } = this.#view.state;
    const changes = edit(doc.toString(), selection.main);
    const anchor = changes.from + changes.insert.length;
    this.#view.dispatch({ changes, selection: { anchor }, scrollIntoView: true });
    this.#view.focus();
  }

  #showFile(program: number, name: string, text: string): void {
    const shown = this.#shown;
    if (shown.program === program && shown.name === name && shown.text === text) return;
    if (shown.program === program && shown.name === name) {
      this.#shown = { program, name, text };
      // The page has changed the file, which can be undone as an edit can.
      const changes = { from: 0, to: this.#view.state.doc.length, insert: text };
      this.#view.dispatch({ changes });
      return;
    }
    const isRenamed =
      shown.program === program && shown.text === text && textOf(shown.name) === undefined;
    this.#keepHistory(isRenamed ? name : shown.name);
    this.#shown = { program, name, text };
    const listener = EditorView.updateListener.of((update) => this.#report(update));
    this.#replaceView(stateOf(name, text, [extensionsFor(name), listener]));
    problemSummary.value = null;
    this.#later(() =>
      this.#view.dispatch({ scrollIntoView: this.#view.state.selection.main.head > 0 }),
    );
  }

  #keepHistory(name = this.#shown.name): void {
    keepHistory(name, this.#view.state);
  }

  /**
   * Completion and tooltips leave timers and listeners that outlive `setState`, and would act on
   * the next file. A destroyed view keeps its own state, where they do no harm.
   */
  #replaceView(state: EditorState): void {
    const hadFocus = this.#view.hasFocus;
    this.#view.destroy();
    this.#view = new EditorView({ state, parent: this.#parent });
    if (hadFocus) this.#view.focus();
  }

  /** Spans describe the text that ran, so an edit hides them until the next run. */
  #showMarks(): void {
    const { name, text } = this.#shown;
    const isAsRun = textOf(name, ranProgram.value?.files ?? []) === text;
    const here = (span: SourceSpan | null): SourceSpan | null =>
      isAsRun && span?.file === name ? span : null;
    const effects = [
      setSpans.of({ highlighted: here(highlightedSpan.value), stepped: here(steppedSpan.value) }),
      setBreakpoints.of(linesWithBreakpoints(name)),
    ];
    const shown = this.#shown;
    this.#later(() => shown === this.#shown && this.#view.dispatch({ effects }));
  }

  #reveal(span: SourceSpan | null): void {
    if (!span || textOf(span.file) === undefined) return;
    activeFile.value = span.file;
    this.#later(() => {
      const position = Math.min(span.from, this.#view.state.doc.length);
      this.#view.dispatch({ effects: EditorView.scrollIntoView(position, { yMargin: 60 }) });
    });
  }

  #report({ state, startState, docChanged, selectionSet }: ViewUpdate): void {
    const { name } = this.#shown;
    const lines = breakpointLines(state);
    batch(() => {
      if (docChanged) {
        this.#shown = { ...this.#shown, text: state.doc.toString() };
        setText(name, this.#shown.text);
      }
      if (selectionSet)
        cursor.value = { file: name, from: state.selection.main.from, to: state.selection.main.to };
      const changed = String(lines) !== String(breakpointLines(startState));
      if (changed && String(lines) !== String(linesWithBreakpoints(name))) {
        const elsewhere = breakpoints.value.filter(({ file }) => file !== name);
        breakpoints.value = [...elsewhere, ...lines.map((line) => ({ file: name, line }))];
      }
    });
  }

  /** A signal may change inside an update of the view, when it takes no other. */
  #later(task: () => void): void {
    queueMicrotask(task);
  }
}

function linesWithBreakpoints(name: string): number[] {
  return breakpoints.value.filter(({ file }) => file === name).map(({ line }) => line);
}
