import { Fragment, type JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { HotPart } from "../../../../../web/pkg/ten.js";
import type { SourceSpan } from "../../../model/program.ts";
import { runtime } from "../../../runtime/client.ts";
import type { ListedInstruction, ObjectId, SourcePlace } from "../data.ts";
import { hex, printable } from "../format.ts";
import { scrollTo } from "../parts/marks.ts";
import { Pager, pageOf } from "../parts/Pager.tsx";
import { Columns } from "../parts/Sheet.tsx";
import { useReading } from "../reading.ts";
import { SourceLink } from "../SourceLink.tsx";
import { covers, highlight, highlightSelection, innermost, ranText } from "../source.ts";

interface Props {
  readonly id: ObjectId;
  /** The number of the instruction that a call of this function is at. */
  readonly current: number | undefined;
  /** The source whose instructions to mark. */
  readonly span: SourceSpan | undefined;
}

const PAGE = 250;

export function Listing({ id, current, span }: Props): JSX.Element | null {
  const [from, setFrom] = useState(pageOf(current ?? 0, PAGE));
  useEffect(() => setFrom(pageOf(current ?? 0, PAGE)), [current]);
  const { answer } = useReading(
    () => runtime.request("listing", { id, from, count: PAGE }),
    [from],
  );
  const page = answer?.instructions;

  const nearest = span && innermost(page?.items ?? [], span)?.place;
  const pane = useRef<HTMLDivElement>(null);
  useEffect(() => {
    scrollTo(pane.current?.querySelector(nearest ? ".selected" : ".current"));
  }, [page?.from, current, nearest?.from, nearest?.to]);
  if (!answer || !page) return null;

  const isMarked = ({ place }: ListedInstruction): boolean =>
    nearest !== undefined && covers(nearest, place) && covers(place, nearest);
  return (
    <div class="listing scrolls" ref={pane}>
      <HotParts parts={answer.hotParts} />
      <Pager what="instructions" page={page} length={PAGE} onTurn={setFrom} />
      <table aria-label="Instructions">
        <Columns names={["#at", "instruction"]} />
        <tbody>
          {page.items.map((instruction, at) => {
            const { position, units, name, operands, summary, place, notes, wasm } = instruction;
            const isCurrent = page.from + at === current;
            return (
              <Fragment key={position}>
                {place.line !== page.items[at - 1]?.place.line && (
                  <tr class="source">
                    <td colSpan={2}>
                      <SourceLink place={place} /> <code>{printable(lineOf(place))}</code>
                    </td>
                  </tr>
                )}
                <tr
                  class={`${isCurrent ? "current" : ""} ${isMarked(instruction) ? "selected" : ""}`}
                  aria-current={isCurrent}
                  onPointerEnter={() => highlight(place)}
                  onPointerLeave={highlightSelection}
                  onFocusIn={() => highlight(place)}
                  onFocusOut={highlightSelection}
                >
                  <th scope="row" class="number">
                    {position}
                  </th>
                  <td>
                    <details open={isCurrent}>
                      <summary title={summary}>
                        <b>{name}</b> <code>{printable(operands)}</code>
                      </summary>
                      <p>
                        {summary}
                        <code class="units">{units.map((unit) => hex(unit, 4)).join(" ")}</code>
                      </p>
                    </details>
                    {wasm.length > 0 && (
                      <div class="wasm">
                        {notes.length > 0 && <p>{notes.join("; ")}</p>}
                        {wasm.map((line, number) => (
                          <pre key={number} translate={false}>
                            {line}
                          </pre>
                        ))}
                      </div>
                    )}
                  </td>
                </tr>
              </Fragment>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}

/** Says what the compiled tier made of the function. */
function HotParts({ parts }: { parts: readonly HotPart[] | undefined }): JSX.Element | null {
  if (!parts) return null;
  const sentences = parts.map(({ position, inlinedIn, refusal }) => {
    if (inlinedIn)
      return `This function ran as the Wasm below, inlined in ${printable(inlinedIn)}.`;
    const part = position === 0 ? "This function" : `The loop at ${position}`;
    return `${part} was hot, ${refusal ? `but stays with the interpreter: ${refusal}` : "and ran as the Wasm below"}.`;
  });
  return (
    <p class="muted hot-parts">
      {sentences.join(" ") || "This function was not hot, so it has no Wasm."}
    </p>
  );
}

/** The start of the line that a place starts on. */
function lineOf({ file, from }: SourcePlace): string {
  const text = ranText(file) ?? "";
  const start = from > 0 ? text.lastIndexOf("\n", from - 1) + 1 : 0;
  return (text.slice(start, start + 200).split("\n")[0] ?? "").trim();
}
