import "./editor.css";
import { nextDiagnostic } from "@codemirror/lint";
import { CircleX, TriangleAlert } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { SourceSpan } from "../../model/program.ts";
import { type Edit, EditorBinding } from "./binding.ts";
import { formatCode } from "./format.ts";
import { applyFix, problemSummary } from "./problems.ts";
import { WithCode } from "./WithCode.tsx";

let binding: EditorBinding | undefined;

export function jumpTo(span: SourceSpan): void {
  binding?.jumpTo(span);
}

/** Opens a file and makes an edit in it, which can be undone as if it had been typed. */
export function editFile(file: string, edit: Edit): void {
  binding?.edit(file, edit);
}

export function formatFile(): void {
  if (binding) formatCode(binding.view);
}

export function focusEditor(): void {
  binding?.view.focus();
}

export function Editor(): JSX.Element {
  const parent = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    binding = new EditorBinding(parent.current as HTMLElement);
    return () => binding?.destroy();
  }, []);
  return (
    <>
      <div class="editor" ref={parent} />
      <ProblemStrip />
    </>
  );
}

/** Spells a problem out, for those who cannot hover: on a phone, at a keyboard, or by ear. */
function ProblemStrip(): JSX.Element {
  const summary = problemSummary.value;
  function showNext(): void {
    if (binding && nextDiagnostic(binding.view)) focusEditor();
  }
  return (
    <div aria-live="polite">
      {summary && (
        <div class={`problem-strip ${summary.nearest.severity}`}>
          {summary.nearest.severity === "error" ? <CircleX /> : <TriangleAlert />}
          <p>
            <span class="visually-hidden">{summary.nearest.severity}: </span>
            <strong>
              Line {summary.line}: <WithCode text={summary.nearest.message} />
            </strong>{" "}
            <WithCode text={summary.nearest.hint ?? ""} />
          </p>
          <div class="problem-fixes">
            {summary.nearest.fixes?.map((fix) => (
              <button
                key={fix.title}
                type="button"
                class="button"
                onClick={() => binding && applyFix(binding.view, summary.nearest.source, fix)}
              >
                <span>
                  <WithCode text={fix.title} />
                </span>
              </button>
            ))}
          </div>
          <button type="button" class="button quiet" title="Next problem (F8)" onClick={showNext}>
            {summary.count === 1 ? "Show" : `${summary.count} problems`}
          </button>
        </div>
      )}
    </div>
  );
}
