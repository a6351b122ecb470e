import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { CallFrame } from "../../../../web/pkg/ten.js";
import { chosenCall, step } from "../../model/inspection.ts";
import { moment } from "../../model/run.ts";
import { runtime } from "../../runtime/client.ts";

const CALLS_ONLY = { budget: 0, rows: 0, closures: false, prelude: false, unfold: [] };
/** Enough of a call's variables to tell it from the others of its function. */
const TOLD_VARIABLES = 2;
const LONGEST_LABEL = 36;

/** Chooses the call that a REPL entry is evaluated in, while a step with several calls is shown. */
export function CallPicker(): JSX.Element | null {
  const [calls, setCalls] = useState<readonly CallFrame[]>([]);
  const shown = step.value === null ? null : moment.value;
  useEffect(() => {
    let isWanted = true;
    const read = shown ? runtime.request("graph", CALLS_ONLY) : Promise.resolve(undefined);
    void read.catch(() => undefined).then((graph) => isWanted && setCalls(graph?.frames ?? []));
    return () => {
      isWanted = false;
    };
  }, [shown]);
  if (!shown || calls.length < 2) return null;
  return (
    <select
      class="field call-picker"
      aria-label="Call to evaluate in"
      title="The call to evaluate in"
      translate={false}
      value={chosenCall.value ?? calls.at(-1)?.depth}
      onChange={({ currentTarget }) => {
        chosenCall.value = Number(currentTarget.value);
      }}
    >
      {calls.toReversed().map((call) => (
        <option key={call.depth} value={call.depth}>
          {labelOf(call)}
        </option>
      ))}
    </select>
  );
}

function labelOf({ name, depth, variables }: CallFrame): string {
  const told = depth === 0 ? [] : variables.items.slice(0, TOLD_VARIABLES);
  const details = told.map(({ name, value }) => `, ${name}: ${value.text}`).join("");
  const label = `in ${name === "<anon>" ? "a closure" : name}${details}`;
  return label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL)}…` : label;
}
