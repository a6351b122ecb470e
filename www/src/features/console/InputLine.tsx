import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { narrowPane } from "../../model/layout.ts";
import { endInput, sendLine, unsent } from "./typed-input.ts";

/** Where the user answers `input()`. */
export function InputLine({ takeFocus }: { takeFocus: boolean }): JSX.Element {
  const field = useRef<HTMLTextAreaElement>(null);

  useLayoutEffect(() => {
    if (!takeFocus) return;
    narrowPane.value = "code";
    queueMicrotask(() => field.current?.focus());
  }, [takeFocus]);

  function onKeyDown(event: KeyboardEvent): void {
    const isEnter = event.key === "Enter" && !event.ctrlKey && !event.metaKey;
    const isEnd = event.key === "d" && event.ctrlKey;
    if (isEnter || isEnd) event.preventDefault();
    if (isEnter) sendLine();
    if (isEnd) endInput();
  }

  return (
    <div class="prompt asking">
      <span class="prompt-sign" aria-hidden="true">
        ›
      </span>
      <textarea
        ref={field}
        aria-label="Input"
        placeholder="Type a line of input"
        rows={Math.min(4, unsent.value.split("\n").length)}
        enterkeyhint="send"
        autocapitalize="off"
        spellcheck={false}
        value={unsent.value}
        onInput={({ currentTarget }) => {
          unsent.value = currentTarget.value;
        }}
        onKeyDown={onKeyDown}
      />
      <button type="button" class="button" onClick={sendLine}>
        Send
      </button>
      <button type="button" class="button quiet" title="Ctrl+D" onClick={endInput}>
        End input
      </button>
    </div>
  );
}
