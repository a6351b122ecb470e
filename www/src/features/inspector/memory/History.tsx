import type { JSX } from "preact";
import type { MemoryReport } from "../data.ts";
import { count, figure, size } from "../format.ts";

/** The heap's size against time. Each collection is a drop with a mark on it. */
export function History({ report }: { readonly report: MemoryReport }): JSX.Element {
  const { history: samples, timeUnit } = report;
  const [first = 0, last = 0] = [samples[0]?.time, samples.at(-1)?.time];
  const peak = Math.max(1, ...samples.map(({ bytes }) => bytes));
  const across = (time: number): number =>
    last > first ? (100 * (time - first)) / (last - first) : 100;
  const down = (bytes: number): number => 100 - (100 * bytes) / peak;
  const points = samples.flatMap(({ time, bytes, bytesAfter }) =>
    [bytes, bytesAfter ?? bytes].map((level) => `${across(time)},${down(level)}`),
  );
  const line = `0,${down(samples[0]?.bytes ?? 0)} ${points.join(" ")}`;
  const collections = samples.filter(({ bytesAfter }) => bytesAfter !== undefined);
  const summary = `The heap went from ${size(samples[0]?.bytes ?? 0)} to a peak of ${size(peak)}, with ${count(collections.length, "collection")} marked.`;
  return (
    <div class="history">
      <div class="levels" aria-hidden="true">
        <span>{size(peak)}</span>
        <span>0</span>
      </div>
      <svg role="img" aria-label={summary}>
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
          <polygon points={`0,100 ${line} 100,100`} />
          <polyline points={line} />
        </svg>
        {collections.map(({ time, bytes, bytesAfter = 0 }) => (
          <circle cx={`${across(time)}%`} cy={`${down(bytes)}%`} r="3.5">
            <title>{`A collection took ${size(bytes)} down to ${size(bytesAfter)}`}</title>
          </circle>
        ))}
      </svg>
      <div class="span" aria-hidden="true">
        <span>start</span>
        {collections.length > 0 && <span>○ collection</span>}
        <span>{timeUnit === "steps" ? `step ${figure(last)}` : "now"}</span>
      </div>
    </div>
  );
}
