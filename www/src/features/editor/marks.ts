/** What the heap views and the timeline show in the editor: spans of source, and breakpoints. */

import {
  type EditorState,
  type Extension,
  RangeSet,
  StateEffect,
  StateField,
} from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  GutterMarker,
  keymap,
  lineNumberMarkers,
  lineNumbers,
} from "@codemirror/view";
import type { SourceSpan } from "../../model/program.ts";

interface Spans {
  readonly highlighted: SourceSpan | null;
  readonly stepped: SourceSpan | null;
}

export const setSpans = StateEffect.define<Spans>();
/** Takes line numbers, from 1. */
export const setBreakpoints = StateEffect.define<readonly number[]>();

const spanMarks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { effects, changes, state }) {
    const spans = effects.findLast((effect) => effect.is(setSpans))?.value;
    return spans ? decorate(spans, state) : marks.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

const breakpointMarker = new (class extends GutterMarker {
  override elementClass = "cm-breakpoint";
})();

const breakpointMarks = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty,
  update(marks, { effects, changes, docChanged, newDoc }) {
    let lines = effects.findLast((effect) => effect.is(setBreakpoints))?.value as
      | readonly number[]
      | undefined;
    if (!lines && !docChanged) return marks;
    // A breakpoint goes where the start of its line went.
    lines ??= positionsOf(marks).map((at) => newDoc.lineAt(changes.mapPos(at, 1)).number);
    const starts = [...new Set(lines)].filter((line) => line >= 1 && line <= newDoc.lines);
    return RangeSet.of(
      starts.map((line) => breakpointMarker.range(newDoc.line(line).from)),
      true,
    );
  },
  provide: (field) => lineNumberMarkers.from(field),
});

export const marks: Extension = [
  spanMarks,
  breakpointMarks,
  lineNumbers({ domEventHandlers: { click: (view, line) => toggleBreakpoint(view, line.from) } }),
  keymap.of([{ key: "F9", run: (view) => toggleBreakpoint(view, view.state.selection.main.head) }]),
];

export function breakpointLines(state: EditorState): number[] {
  return positionsOf(state.field(breakpointMarks)).map((at) => state.doc.lineAt(at).number);
}

function toggleBreakpoint(view: EditorView, position: number): boolean {
  const { number } = view.state.doc.lineAt(position);
  const lines = breakpointLines(view.state);
  const toggled = lines.includes(number)
    ? lines.filter((line) => line !== number)
    : [...lines, number];
  view.dispatch({ effects: setBreakpoints.of(toggled) });
  return true;
}

function positionsOf(set: RangeSet<GutterMarker>): number[] {
  const positions = [];
  for (const cursor = set.iter(); cursor.value; cursor.next()) positions.push(cursor.from);
  return positions;
}

function decorate({ highlighted, stepped }: Spans, { doc }: EditorState): DecorationSet {
  const ranges = [];
  for (const [span, name] of [
    [highlighted, "cm-highlighted"],
    [stepped, "cm-stepped"],
  ] as const) {
    if (span && span.from < span.to && span.to <= doc.length) {
      ranges.push(Decoration.mark({ class: name }).range(span.from, span.to));
    }
  }
  if (stepped && stepped.from <= doc.length) {
    ranges.push(Decoration.line({ class: "cm-stepped-line" }).range(doc.lineAt(stepped.from).from));
  }
  return Decoration.set(ranges, true);
}
