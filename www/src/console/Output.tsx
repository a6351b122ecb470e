import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { jumpTo } from "../editor/Editor.tsx";
import { replayedOutput, runStatus } from "../state/run.ts";
import { blocks, type Passage, tail } from "../state/transcript.ts";

export function Output(): JSX.Element {
  const log = useRef<HTMLDivElement>(null);
  /** The log follows new output unless the user has scrolled up to read. */
  const following = useRef(true);
  const replayed = replayedOutput.value;
  const shown = replayed
    ? [{ id: -2, passages: replayed }]
    : [...blocks.value, { id: -2, passages: tail.value }];
  const isEmpty = shown.every(({ passages }) => passages.length === 0);
  const status = runStatus.value;

  useLayoutEffect(() => {
    const element = log.current;
    const latest = shown.at(-2)?.passages.at(-1);
    if (isEmpty || latest?.stream === "entry") following.current = true;
    if (!following.current || !element) return;
    // A report that is taller than the log shows its first line, which has the message.
    const report = latest?.stream === "error" && element.lastElementChild?.lastElementChild;
    element.scrollTop = report instanceof HTMLElement ? report.offsetTop - 8 : element.scrollHeight;
  });

  return (
    <div class="output-frame">
      <div
        ref={log}
        class="output"
        role="log"
        aria-label="Output"
        aria-busy={status === "running"}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it.
        tabIndex={0}
        onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) => {
          following.current = scrollHeight - scrollTop - clientHeight < 24;
        }}
      >
        {shown.map(
          ({ id, passages }) => passages.length > 0 && <Block key={id} passages={passages} />,
        )}
      </div>
      {isEmpty && status === "idle" && (
        <p class="output-hint">Press Run to see what the program shows.</p>
      )}
    </div>
  );
}

function Block({ passages }: { passages: readonly Passage[] }): JSX.Element {
  return useMemo(() => <span class="output-block">{passages.map(renderPassage)}</span>, [passages]);
}

function renderPassage({ stream, text, span }: Passage): JSX.Element {
  return (
    <span class={`output-${stream}`}>
      {span && (
        <button
          type="button"
          class="button quiet"
          aria-label="Go to source"
          onClick={() => jumpTo(span)}
        />
      )}
      {text}
    </span>
  );
}
