import type { ChangeSpec, Line, StateCommand } from "@codemirror/state";

/** A line that is one comment, in the long or the short form, with its marks captured. */
const COMMENTED = [/^(`\| ?).*?( ?\|`)$/, /^(`(?!\|) ?)[^`]*()$/];

/**
 * Comments the selected lines out, or back in. A short comment ends at the next backquote, so a
 * line that holds one gets the long form.
 */
export const toggleComment: StateCommand = ({ state, dispatch }) => {
  const lines = new Map<number, Line>();
  for (const { from, to, empty } of state.selection.ranges) {
    const last = state.doc.lineAt(empty ? to : to - 1).number;
    for (let number = state.doc.lineAt(from).number; number <= last; number++) {
      const line = state.doc.line(number);
      if (empty || line.text.trim() !== "") lines.set(number, line);
    }
  }
  const chosen = [...lines.values()];
  const margin = chosen.reduce((least, line) => Math.min(least, indentationOf(line)), Infinity);
  const changes = state.changes(
    chosen.every(marksOf) ? chosen.map(uncomment) : chosen.map((line) => comment(line, margin)),
  );
  dispatch(
    state.update({ changes, selection: state.selection.map(changes, 1), userEvent: "input" }),
  );
  return true;
};

function indentationOf({ text }: Line): number {
  return text.length - text.trimStart().length;
}

function marksOf({ text }: Line): RegExpExecArray | undefined {
  return COMMENTED.flatMap((form) => [form.exec(text.trimStart())]).find(Boolean) ?? undefined;
}

function comment({ from, to, text }: Line, margin: number): ChangeSpec {
  if (!text.includes("`")) return { from: from + margin, insert: "` " };
  return [
    { from: from + margin, insert: "`| " },
    { from: to, insert: " |`" },
  ];
}

function uncomment(line: Line): ChangeSpec {
  const [, opening = "", closing = ""] = marksOf(line) ?? [];
  const from = line.from + indentationOf(line);
  return [
    { from, to: from + opening.length },
    { from: line.to - closing.length, to: line.to },
  ];
}
