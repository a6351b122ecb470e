/** What the editor's hover says from the run: a variable's value, or how a field access has fared. */

import "./why.css";
import { type JSX, render } from "preact";
import { chosenCall, step } from "../../../model/inspection.ts";
import { runtime } from "../../../runtime/client.ts";
import type { FieldAccess, VariableValue } from "../data.ts";
import { figure, printable } from "../format.ts";
import { Said } from "../phrase.tsx";
import { callName, describeCounts, describeIndexes, diagnose } from "./words.ts";

/** `offset` is in the file as it ran. Null if the run has nothing to say of that place. */
export async function liveCard(file: string, offset: number): Promise<HTMLElement | null> {
  const depth = chosenCall.peek();
  const { variable, access } = await runtime.request("liveFacts", { file, offset, depth });
  const content = variable ? <Variable {...variable} /> : access && <Access {...access} />;
  if (!content) return null;
  const card = document.createElement("div");
  card.className = "live-card";
  render(content, card);
  return card;
}

function Variable({ binding, contents, call }: VariableValue): JSX.Element {
  const shown = step.peek();
  return (
    <>
      <p>
        <code>{printable(binding.name)}</code> is{" "}
        {contents ? binding.value.text : <code>{printable(binding.value.text)}</code>}{" "}
        <span class="muted">
          {shown === null ? "after the run" : `at step ${figure(shown)}`}
          {call && <Said phrase={[", in ", ...callName(call)]} />}
        </span>
      </p>
      {contents && <code class="contents">{printable(contents)}</code>}
    </>
  );
}

function Access(access: FieldAccess): JSX.Element {
  const diagnosis = diagnose(access);
  return (
    <>
      <p>
        {describeCounts(access)}, on {describeIndexes(access)}{" "}
        <span class="muted">{step.peek() === null ? "in the whole run" : "up to this step"}</span>
      </p>
      {diagnosis.length > 0 && (
        <p class={access.thrashes ? "thrashing" : "muted"}>
          {access.thrashes && "This access thrashes. "}
          <Said phrase={diagnosis} />
        </p>
      )}
    </>
  );
}
