import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Exportable } from "../export/Exportable.tsx";
import { count, figure, size } from "../format.ts";
import { bytesFor, type Layout, paysFrom } from "./layouts.ts";

interface Props {
  readonly layouts: readonly Layout[];
  readonly counts: readonly number[];
}

const RANGES = [8, 32, 256];
/** Between the labels at the lines' ends, in hundredths of the plot's height. */
const LABEL_GAP = 7.5;

/** Bytes against the number of records, with the points from which sharing pays. */
export function Plot({ layouts, counts }: Props): JSX.Element | null {
  const [chosen, setChosen] = useState<number>();
  const [shared, separate, , , sorted, , , tree] = layouts;
  if (!shared || !separate || !sorted) return null;
  const beats = [separate, sorted].map((rival) => ({
    rival,
    from: paysFrom(shared, rival, counts),
  }));

  const most = counts.at(-1) ?? 2;
  const ranges = [...new Set(RANGES.map((range) => Math.min(range, most)))];
  const latest = Math.max(...beats.map(({ from = 0 }) => from));
  const fitting = ranges.find((range) => range >= Math.max(latest * 1.1, 32)) ?? ranges.at(-1) ?? 2;
  const last = chosen !== undefined && ranges.includes(chosen) ? chosen : fitting;
  const at = (layout: Layout, records: number): number => bytesFor(layout, counts, records);
  // These two soon dwarf the rest, so their lines may leave by the top.
  const steep = layouts.filter((it) => it === separate || it === tree);
  const top = roundUp(Math.max(...layouts.map((it) => at(it, steep.includes(it) ? 2 : last))));
  const across = (records: number): number => (100 * (records - 1)) / (last - 1);
  const down = (bytes: number): number => 100 - (100 * bytes) / top;
  const plotted = [...counts.filter((records) => records < last), last];

  const ends = layouts
    .filter((layout) => at(layout, last) <= top)
    .map((layout) => ({ layout, y: down(at(layout, last)) }))
    .sort((a, b) => b.y - a.y);
  ends.reduce(
    (below, end) => {
      end.y = Math.min(end.y, below - LABEL_GAP);
      return end.y;
    },
    100 + LABEL_GAP / 2,
  );
  const exits = steep
    .filter((layout) => at(layout, last) > top)
    .map((layout) => {
      const share = (top - at(layout, 1)) / (at(layout, last) - at(layout, 1));
      return { layout, x: 100 * share };
    })
    .sort((a, b) => a.x - b.x);

  const verdict = beats
    .map(({ rival, from }) => {
      const name = rival === separate ? "a private index each" : "sorted key arrays";
      if (from === undefined) return `Up to ${count(most, "record")}, it does not beat ${name}.`;
      return `It beats ${name} from ${count(from, "record")} on.`;
    })
    .join(" ")
    .replace(/\bit\b/i, (it) => (it === "It" ? "A shared index" : "a shared index"));
  return (
    <section>
      <div class="toolbar">
        <h2>Where sharing starts to pay</h2>
        <span class="spacer" />
        <select
          class="field"
          aria-label="Records to plot"
          value={last}
          onChange={({ currentTarget }) => setChosen(Number(currentTarget.value))}
        >
          {ranges.map((range) => (
            <option key={range} value={range}>
              up to {figure(range)}
            </option>
          ))}
        </select>
      </div>
      <p>{verdict}</p>
      <Exportable title="Where sharing starts to pay">
        <div class="plot">
          <div class="levels" aria-hidden="true">
            {[top, top / 2, 0].map((bytes) => (
              <span key={bytes}>{bytes > 0 ? size(bytes) : 0}</span>
            ))}
          </div>
          <svg role="img" aria-label={`Bytes against the number of records. ${verdict}`}>
            <line class="grid" x2="100%" />
            <line class="grid" x2="100%" y1="50%" y2="50%" />
            <svg class="lines" viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
              {layouts.toReversed().map((layout) => (
                <polyline
                  key={layout.label}
                  class={layout.look}
                  points={plotted.map((it) => `${across(it)},${down(at(layout, it))}`).join(" ")}
                />
              ))}
            </svg>
            {ends.map(({ layout, y }) => (
              <text key={layout.label} class={layout.look} x="100%" y={`${y}%`} dx="6" dy="4">
                {layout.label}
              </text>
            ))}
            {exits.map(({ layout, x }, number) => (
              <text
                key={layout.label}
                class={layout.look}
                x={`${x}%`}
                dy="-5"
                text-anchor={number === 0 ? "end" : "start"}
                dx={number === 0 ? 8 : 12}
              >
                {layout.label}
              </text>
            ))}
            {beats.map(({ rival, from = last + 1 }) => {
              const [x, y] = [`${across(from)}%`, `${down(at(shared, from))}%`];
              return (
                from <= last && (
                  <g key={rival.label} class={`crossing ${rival.look}`}>
                    <line x1={x} x2={x} y1={y} y2="100%" />
                    <circle cx={x} cy={y} r="4" />
                    <text x={x} y={y} dx="4" dy="-9">
                      {figure(from)}
                    </text>
                  </g>
                )
              );
            })}
          </svg>
          <div class="span" aria-hidden="true">
            <span>1</span>
            <span>○ where sharing starts to pay</span>
            <span>{count(last, "record")}</span>
          </div>
        </div>
      </Exportable>
    </section>
  );
}

/** To a round number whose half is one too. */
function roundUp(bytes: number): number {
  const step = 2 * 10 ** Math.floor(Math.log10(bytes) - 1);
  return Math.ceil(bytes / step) * step;
}
