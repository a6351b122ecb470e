import { TriangleAlert } from "lucide-preact";
import type { JSX } from "preact";
import { narrowPane } from "../../model/layout.ts";
import { textOf } from "../../model/program.ts";
import { jumpTo } from "../editor/Editor.tsx";
import type { Fault } from "./format.ts";
import { Quoted } from "./Quoted.tsx";

interface Props {
  readonly faults: readonly Fault[];
  /** Whether the files are in the editor, so that each place can lead there. */
  readonly isEditable?: boolean;
}

const MOST_SHOWN = 8;

/** What is wrong with a lesson, and on which lines. */
export function Faults({ faults, isEditable }: Props): JSX.Element | null {
  if (faults.length === 0) return null;
  return (
    <div class="lesson-faults" role="alert">
      <TriangleAlert />
      <div>
        {!isEditable && <strong>This lesson is broken.</strong>}
        {faults.slice(0, MOST_SHOWN).map((fault) => {
          const place = fault.line ? `${fault.file}, line ${fault.line}` : fault.file;
          return (
            <p>
              {isEditable ? (
                <button type="button" class="link" onClick={() => goTo(fault)}>
                  {place}
                </button>
              ) : (
                place
              )}
              : <Quoted text={fault.message} />
            </p>
          );
        })}
        {faults.length > MOST_SHOWN && <p>And {faults.length - MOST_SHOWN} more.</p>}
      </div>
    </div>
  );
}

function goTo({ file, line = 1 }: Fault): void {
  const before = (textOf(file) ?? "").split("\n", line - 1);
  const from = before.reduce((sum, text) => sum + text.length + 1, 0);
  narrowPane.value = "code";
  jumpTo({ file, from, to: from });
}
