import "./pin.css";
import "../parts/parts.css";
import { X } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { view } from "../../../model/inspection.ts";
import { sameProgram } from "../../../model/program.ts";
import { failure, ranProgram } from "../../../model/run.ts";
import { lazy } from "../../../ui/lazy.tsx";
import { describe } from "../describe.ts";
import { Canvas } from "../diagram/Canvas.tsx";
import { Toolbar } from "../diagram/Toolbar.tsx";
import { newShot } from "../diagram/useCamera.ts";
import { useStaging } from "../diagram/useStaging.ts";
import { ExportButtons } from "../export/ExportButtons.tsx";
import type { Finding } from "../finding.ts";
import { count, figure } from "../format.ts";
import { Said } from "../phrase.tsx";
import { useReading } from "../reading.ts";
import { excerpt } from "../source.ts";
import { GraphText } from "../text/GraphText.tsx";
import { type Pin, pin, readTotals, type Totals } from "./pin.ts";

const PinnedLogic = lazy(async () => (await import("../logic/PinnedLogic.tsx")).PinnedLogic);

/** The pinned view, and how the live heap differs from it. */
export function Pinned(): JSX.Element | null {
  const kept = pin.value;
  const { answer } = useReading(readTotals, []);
  if (!kept) return null;

  const { step, program, totals } = kept;
  const isThisProgram = program && ranProgram.value && sameProgram(program, ranProgram.value);
  const when = step === null ? "the end" : `step ${figure(step)}`;
  const copy = kept.sheet && <StillCopy sheet={kept.sheet} />;
  function onUnpin({ currentTarget }: { currentTarget: HTMLElement }): void {
    currentTarget.closest(".heap-views")?.querySelector<HTMLElement>(".pin-button")?.focus();
    pin.value = null;
  }
  return (
    <section class="pinned" aria-label="Pinned">
      <div class="bar">
        <h2 class="bar-title">Pinned</h2>
        <span class="muted spacer">
          at {when}
          {!isThisProgram && " of an earlier program"}
        </span>
        {kept.sheet && (
          <ExportButtons
            name="pinned"
            title="The pinned view"
            isOneOfMany
            picture={() => kept.sheet ?? null}
          />
        )}
        <button
          type="button"
          class="button quiet icon"
          aria-label="Close"
          title="Let the pinned view go"
          onClick={onUnpin}
        >
          <X />
        </button>
      </div>
      {kept.logic ? (
        <PinnedLogic state={kept.logic} copy={copy} />
      ) : (
        <div class="pinned-view">
          <div class="heap-caption" aria-live="polite">
            <p>
              {count(totals.records, "record")} on {count(totals.indexes, "index", "indexes")}, in{" "}
              {count(totals.bytes, "byte")}.{" "}
              {answer && !failure.value?.isBeforeStart && (
                <Difference before={totals} after={answer} />
              )}
            </p>
          </div>
          {copy ||
            (view.value === "text" ? (
              // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it.
              <div class="sheet text-view" tabIndex={0}>
                <fieldset disabled>
                  <GraphText graph={kept.graph} withIndexes={kept.withIndexes} />
                </fieldset>
              </div>
            ) : (
              <PinnedDiagram {...kept} />
            ))}
        </div>
      )}
    </section>
  );
}

function StillCopy({ sheet }: { sheet: HTMLElement }): JSX.Element {
  const place = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => place.current?.replaceChildren(sheet), [sheet]);
  return <div class="pinned-sheet" ref={place} />;
}

function Difference({ before, after }: { before: Totals; after: Totals }): JSX.Element {
  const signed = (name: keyof Totals, one: string, many?: string): string => {
    const change = after[name] - before[name];
    return `${change < 0 ? "−" : change > 0 ? "+" : "±"}${count(Math.abs(change), one, many)}`;
  };
  return (
    <span class="difference">
      Now: <b>{signed("bytes", "byte")}</b>, <b>{signed("indexes", "index", "indexes")}</b>,{" "}
      {signed("records", "record")}.
    </span>
  );
}

function PinnedDiagram({ graph, withIndexes, folding, program }: Pin): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const [memory, shot] = useMemo(() => [{}, newShot()] as const, []);
  const [selected, setSelected] = useState<Finding>();
  const [hovered, setHovered] = useState<Finding>();
  const staged = useStaging(frame, memory, {
    graph,
    withIndexes,
    allCalls: folding.calls,
    excerpt: (place) => excerpt(place, program),
    selected: undefined,
    setting: [graph],
  });
  const finding = hovered ?? selected;
  return (
    <div class="diagram">
      <div class="frame" ref={frame} />
      {typeof staged === "object" ? (
        <Canvas
          label="Pinned variables and objects"
          {...{ ...staged, selected, hovered }}
          framing={{ shot, subject: graph, staysLegible: false }}
          onChoose={(cell) => setSelected(cell?.finding)}
          onHover={setHovered}
          tools={(operator, drawing) => <Toolbar {...{ operator, drawing }} />}
        />
      ) : (
        <div class="diagram-tools" />
      )}
      {finding && (
        <p class="pinned-note">
          <Said phrase={describe(finding)} />
        </p>
      )}
    </div>
  );
}
