import "./art.css";
import "./results.css";
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { withPassages } from "../../model/blocks.ts";
import { replayedOutput, runStatus } from "../../model/run.ts";
import { blocks, type Passage, tail } from "../../model/transcript.ts";
import { jumpTo } from "../editor/Editor.tsx";
import { WithCode } from "../editor/WithCode.tsx";
import { isArt } from "./art.ts";
import { unsaidWarnings, Warnings } from "./Warnings.tsx";

const NOT_ASCII = /\P{ASCII}/u;
const HEADLINE = /^((?:Error|Hint): .*)/m;

export function Output(): JSX.Element {
  const log = useRef<HTMLDivElement>(null);
  /** The log follows new output unless the user has scrolled up to read. */
  const following = useRef(true);
  const replayed = replayedOutput.value;
  const [kept, changing] = [blocks.value, tail.value];
  // The tail goes on from the last block, so that its text stays in place when it becomes final.
  const shown = useMemo(
    () => (replayed ? withPassages([], replayed) : withPassages(kept, changing)),
    [replayed, kept, changing],
  );
  const isEmpty = shown.length === 0;
  const status = runStatus.value;
  const warnings = unsaidWarnings.value;

  useLayoutEffect(() => {
    const element = log.current;
    const latest = shown.at(-1)?.passages.at(-1);
    if (isEmpty || latest?.stream === "entry") following.current = true;
    if (!following.current || !element) return;
    // A report that is taller than the log shows its first line, which has the message.
    const report = latest?.stream === "error" && element.lastElementChild?.lastElementChild;
    const covered = element.querySelector(".output-warnings")?.clientHeight ?? 0;
    element.scrollTop =
      report instanceof HTMLElement ? report.offsetTop - covered - 8 : element.scrollHeight;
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
        {warnings.length > 0 && <Warnings warnings={warnings} />}
        {shown.map(({ id, passages }) => (
          <Block key={id} passages={passages} />
        ))}
      </div>
      {isEmpty && status === "idle" && (
        <p class="output-hint">Press Run to see what the program shows.</p>
      )}
    </div>
  );
}

function Block({ passages }: { passages: readonly Passage[] }): JSX.Element {
  return useMemo(() => {
    const isCostly = passages.length > 20 || passages.some(({ text }) => NOT_ASCII.test(text));
    const shown = passages.filter(({ stream }) => stream === "stdout" || stream === "stderr");
    const hasArt = isArt(shown.map(({ text }) => text).join(""));
    return (
      <span class={`output-block${isCostly ? " costly" : ""}${hasArt ? " art" : ""}`}>
        {passages.map(renderPassage)}
      </span>
    );
  }, [passages]);
}

function renderPassage({ stream, text, style, span }: Passage): JSX.Element {
  return (
    <span class={`output-${stream}`} style={style}>
      {span && (
        <button
          type="button"
          class="button quiet"
          aria-label="Go to source"
          onClick={() => jumpTo(span)}
        />
      )}
      {stream === "error" ? text.split(HEADLINE).map(renderReportPart) : text}
    </span>
  );
}

/** Every second part is a message or a hint. What comes before the first is the explanation. */
function renderReportPart(part: string, at: number): JSX.Element | string {
  if (at === 0 && part !== "")
    return (
      <span class="report-explanation">
        <WithCode text={part} />
      </span>
    );
  if (at % 2 === 0) return part;
  return <span class={part.startsWith("Hint") ? "report-hint" : "report-message"}>{part}</span>;
}
