import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { runtime } from "../../../runtime/client.ts";
import type { ObjectId } from "../data.ts";
import { Exportable } from "../export/Exportable.tsx";
import { count, figure, printable } from "../format.ts";
import { Columns } from "../parts/Sheet.tsx";
import { useReading } from "../reading.ts";
import type { Layout } from "./layouts.ts";
import { Swatch } from "./Swatch.tsx";

interface Props {
  readonly subject: ObjectId;
  readonly layouts: readonly Layout[];
  /** The key to look up, and its position among the comparison's. */
  readonly sought: string;
  readonly position: number;
}

/** How long a lookup takes in each layout, measured in this browser just now. */
export function Times({ subject, layouts, sought, position }: Props): JSX.Element {
  const [round, setRound] = useState(0);
  const question = [subject, position, round].join();
  const { answer } = useReading(async () => {
    const times = await runtime.request("timeLookups", { id: subject, key: position });
    return times && { ...times, question };
  }, [question]);
  const times = answer?.question === question ? answer : undefined;
  const all = times?.nanoseconds ?? [];
  const [shared = 0] = all;
  return (
    <>
      <Exportable title="The time of a lookup">
        <table aria-label="Time of a lookup in each layout" aria-busy={!times}>
          <Columns names={["Layout", "#One lookup", "#Against shared", "To scale"]} />
          <tbody>
            {layouts.map((layout, at) => {
              const time = all[at];
              return (
                <tr key={layout.label} class={layout.look}>
                  <th scope="row">
                    <Swatch /> {layout.title}
                  </th>
                  <td class="number">{time ? `${rounded(time)} ns` : "…"}</td>
                  <td class="number">{time && shared ? `× ${rounded(time / shared)}` : "…"}</td>
                  <td>
                    {time ? (
                      <span
                        class="meter"
                        style={{ width: `${(100 * time) / Math.max(...all)}%` }}
                      />
                    ) : null}
                  </td>
                </tr>
              );
            })}
          </tbody>
        </table>
      </Exportable>
      <p class="muted note">
        Measured in this browser, by reading <code>{printable(sought)}</code> in each of{" "}
        {times ? count(times.records, "such record") : "many such records"} in turn. It is the
        lookup alone, without the program around it.{" "}
        <button type="button" class="source-link" onClick={() => setRound(round + 1)}>
          Measure again
        </button>
      </p>
    </>
  );
}

function rounded(number: number): string {
  return number < 10 ? number.toFixed(1) : figure(Math.round(number));
}
