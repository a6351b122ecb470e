/** The Format command. */

import { isolateHistory } from "@codemirror/commands";
import type { EditorView } from "@codemirror/view";
import { showToast } from "../../model/messages.ts";
import { assistant } from "../../runtime/client.ts";
import type { Change } from "./problems.ts";

export async function formatCode(view: EditorView): Promise<void> {
  const { doc } = view.state;
  const formatted = await assistant.request("format", doc.toString()).catch(() => undefined);
  // Whatever has been typed meanwhile matters more.
  if (view.state.doc !== doc || view.state.readOnly || formatted === undefined) return;
  view.focus();
  if (formatted === null)
    return showToast({ text: "Mend the syntax error first. Nothing was changed." });

  // The formatter keeps every line, so changing each by itself keeps the cursor and the breakpoints.
  const lines = formatted.split("\n");
  const changes: Change[] = [];
  for (let number = 1; number <= doc.lines; number++) {
    const { from, text } = doc.line(number);
    const wanted =
      number < doc.lines ? (lines[number - 1] ?? "") : lines.slice(number - 1).join("\n");
    if (wanted !== text) changes.push(...blankChanges(from, text, wanted));
  }
  if (changes.length === 0) return showToast({ text: "This file is already formatted." });
  view.dispatch({ changes, userEvent: "input.format", annotations: isolateHistory.of("full") });
}

/** The changes that turn `text`, which starts at `start`, into `wanted`. They differ only in blanks. */
function blankChanges(start: number, text: string, wanted: string): Change[] {
  const blanks = (line: string): string[] => line.split(/[^ \t\r\n\v\f]/);
  const wantedBlanks = blanks(wanted);
  let from = start;
  return blanks(text).flatMap((blank, at) => {
    const change = { from, to: from + blank.length, insert: wantedBlanks[at] ?? "" };
    from = change.to + 1;
    return blank === change.insert ? [] : change;
  });
}
