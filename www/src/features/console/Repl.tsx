import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { evaluate, stop } from "../../model/actions.ts";
import { step } from "../../model/inspection.ts";
import { busy, timeIsMoving } from "../../model/run.ts";
import { assistant } from "../../runtime/client.ts";
import { carry } from "../share/history.ts";
import { CallPicker } from "./CallPicker.tsx";
import { ReplHistory } from "./repl-history.ts";
import { takesInput } from "./typed-input.ts";

const MOST_ROWS = 6;
const history = new ReplHistory();
/** The field's text, which outlasts the field and a reload. */
let unsent: string = carry("unsentEntry", (): string => unsent) ?? "";

/** Enter evaluates a complete expression, and starts another line of one that is not. */
export function Repl(): JSX.Element {
  /** Each Enter waits for the one before it, while typing goes on. */
  const queue = useRef(Promise.resolve());

  function onKeyDown(event: KeyboardEvent): void {
    const field = event.currentTarget as HTMLTextAreaElement;
    const { value, selectionStart, selectionEnd } = field;
    if (event.altKey) return;
    if (event.key === "Enter" && !event.shiftKey && !event.ctrlKey && !event.metaKey) {
      setText(field, `${value}\n`);
      queue.current = queue.current.then(() => submitIfComplete(field));
    } else if (event.key === "ArrowUp" && !value.slice(0, selectionStart).includes("\n")) {
      setText(field, history.older(value));
    } else if (event.key === "ArrowDown" && !value.slice(selectionEnd).includes("\n")) {
      setText(field, history.newer(value));
    } else if (event.key === "c" && event.ctrlKey && selectionStart === selectionEnd) {
      if (busy.value || timeIsMoving.value) stop();
      else setText(field, history.setAside(value));
    } else {
      return;
    }
    event.preventDefault();
  }

  return (
    <div class="prompt" hidden={takesInput.value}>
      <span class="prompt-sign" aria-hidden="true">
        $
      </span>
      <textarea
        defaultValue={unsent}
        aria-label="REPL"
        placeholder={
          step.value === null
            ? "Try an expression on the live heap"
            : "Try an expression at this step"
        }
        rows={1}
        enterkeyhint="send"
        autocapitalize="off"
        autocomplete="off"
        spellcheck={false}
        onInput={(event) => noteText(event.currentTarget)}
        onKeyDown={onKeyDown}
      />
      <CallPicker />
    </div>
  );
}

/** Evaluates each complete entry among the field's ended lines, as a terminal would, and leaves the rest. */
async function submitIfComplete(field: HTMLTextAreaElement): Promise<void> {
  for (let end = field.value.indexOf("\n"); end >= 0; end = field.value.indexOf("\n", end + 1)) {
    const entry = field.value.slice(0, end + 1);
    const state = await assistant.request("judgeEntry", entry).catch(() => "complete");
    if (!field.value.startsWith(entry)) return;
    if (state === "incomplete") continue;
    setText(field, field.value.slice(entry.length));
    end = -1;
    if (state === "blank") continue;
    history.add(entry.trimEnd());
    await evaluate(entry.trimEnd());
  }
}

function setText(field: HTMLTextAreaElement, text: string): void {
  field.value = text;
  noteText(field);
}

function noteText(field: HTMLTextAreaElement): void {
  unsent = field.value;
  field.rows = Math.min(MOST_ROWS, field.value.split("\n").length);
}
