/** The part of the caption that explains the selection: why it is alive, and the ways to its past. */

import "./why.css";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { step } from "../../../model/inspection.ts";
import { explain } from "../../../model/moves.ts";
import { ranProgram } from "../../../model/run.ts";
import { runtime } from "../../../runtime/client.ts";
import { isIndex, itemAt, type Subject } from "../data.ts";
import { type Finding, isVariable } from "../finding.ts";
import { Said } from "../phrase.tsx";
import { useReading } from "../reading.ts";
import { describePath } from "./words.ts";

interface Props {
  readonly finding: Finding;
}

/** A variable is its own reason, and a field's is its record's. */
export function Keeper({ finding }: Props): JSX.Element | null {
  const id = finding.binding || finding.slot !== undefined ? undefined : finding.object?.id;
  const { answer } = useReading(
    async () =>
      id === undefined ? undefined : { id, path: await runtime.request("keepingPath", id) },
    [id],
  );
  const path = answer?.id === id ? answer?.path : undefined;
  // A constructor keeps its index alive, which is no news.
  return path && !isIndex(finding.object) ? <Said phrase={describePath(path)} /> : null;
}

export function Questions({ finding }: Props): JSX.Element | null {
  const [changed, made] = [changeable(finding), makeable(finding)];
  if (!ranProgram.value || !(changed || made)) return null;
  return (
    <div class="heap-questions">
      {changed && (
        <Question
          name="Last change"
          title="Go back to the step that wrote this"
          ask={() => explain("ToLastChange", changed)}
        />
      )}
      {made && (
        <Question
          name="Where made"
          title={`Go back to the step that made ${finding.object?.name}`}
          ask={() => explain("ToMaking", made)}
        />
      )}
    </div>
  );
}

function Question(props: { name: string; title: string; ask: () => void }): JSX.Element {
  const button = useRef<HTMLButtonElement>(null);
  // At the step that it leads to there may be nothing to ask about, and the keyboard must keep its place.
  useLayoutEffect(() => {
    const element = button.current;
    return () => {
      if (element === document.activeElement) element?.closest<HTMLElement>("[tabindex]")?.focus();
    };
  }, []);
  return (
    <button ref={button} type="button" class="button" title={props.title} onClick={props.ask}>
      {props.name}
    </button>
  );
}

/** A REPL entry makes the script's variables globals, which the replay still has at depth 0. */
function variableOf(finding: Finding): Subject | undefined {
  const { binding, depth = 0 } = finding;
  return binding && isVariable(finding) ? { variable: { name: binding.name, depth } } : undefined;
}

function changeable(finding: Finding): Subject | undefined {
  const { object, index, slot, binding } = finding;
  if (isVariable(finding)) return variableOf(finding);
  if (!object || slot === undefined || !isKnownToReplay(finding)) return undefined;
  const hasKey = index && itemAt(index.body.slots, slot)?.key !== undefined;
  const isCapture = object.body.kind === "closure" && binding?.place !== undefined;
  return hasKey || isCapture ? { slot: { id: object.id, slot } } : undefined;
}

function makeable(finding: Finding): Subject | undefined {
  const { object, slot } = finding;
  if (!object || slot !== undefined) return undefined;
  return (
    variableOf(finding) ?? (isKnownToReplay(finding) ? { object: { id: object.id } } : undefined)
  );
}

/** Run leaves out some closures that a replay makes, so the two number them differently. */
function isKnownToReplay({ object }: Finding): boolean {
  return step.value !== null || object?.body.kind !== "closure";
}
