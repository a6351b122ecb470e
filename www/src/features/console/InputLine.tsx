import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { supplyInput } from "../../model/actions.ts";
import { narrowPane } from "../../model/layout.ts";

/** Where the user answers `input()`. */
export function InputLine({ takeFocus }: { takeFocus: boolean }): JSX.Element {
  const field = useRef<HTMLTextAreaElement>(null);

  useLayoutEffect(() => {
    if (!takeFocus) return;
    narrowPane.value = "code";
    queueMicrotask(() => field.current?.focus());
  }, [takeFocus]);

  function send(): void {
    if (!field.current) return;
    supplyInput(field.current.value);
    field.current.value = "";
  }

  function onKeyDown(event: KeyboardEvent): void {
    const isEnter = event.key === "Enter" && !event.isComposing && !event.ctrlKey && !event.metaKey;
    const isEnd = event.key === "d" && event.ctrlKey;
    if (isEnter || isEnd) event.preventDefault();
    if (isEnter) send();
    if (isEnd) supplyInput(null);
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
        rows={1}
        enterkeyhint="send"
        autocapitalize="off"
        spellcheck={false}
        onKeyDown={onKeyDown}
      />
      <button type="button" class="button" onClick={send}>
        Send
      </button>
      <button type="button" class="button quiet" title="Ctrl+D" onClick={() => supplyInput(null)}>
        End input
      </button>
    </div>
  );
}
