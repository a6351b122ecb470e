import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { steppedSpan } from "../model/inspection.ts";
import { textOf } from "../model/program.ts";
import { ranProgram } from "../model/run.ts";

/** The most characters that are shown on each side of where the step starts. */
const REACH = 200;

/** The line that the shown step is about to run, for a screen that has no room for the editor too. */
export function CurrentLine(): JSX.Element | null {
  const code = useRef<HTMLElement>(null);
  const span = steppedSpan.value;
  useLayoutEffect(() => {
    const mark = code.current?.querySelector("mark");
    if (!code.current || !mark) return;
    const end = mark.offsetLeft + mark.offsetWidth;
    code.current.scrollLeft = Math.min(mark.offsetLeft - 24, end + 8 - code.current.clientWidth);
  });
  if (!span) return null;

  const { file, from, to } = span;
  const files = ranProgram.value?.files ?? [];
  const text = textOf(file, files);
  const linesBefore = text?.slice(0, from).split("\n") ?? [];
  const [rest = ""] = text?.slice(from, from + REACH).split(/\r?\n/) ?? [];
  const place =
    text === undefined ? file : `${file === files[0]?.name ? "" : `${file}:`}${linesBefore.length}`;
  return (
    <section class="current-line" aria-label="Current line">
      <span class="muted">{place}</span>
      <code ref={code}>
        {linesBefore.at(-1)?.slice(-REACH).trimStart()}
        <mark>{rest.slice(0, to - from)}</mark>
        {rest.slice(to - from)}
      </code>
    </section>
  );
}
