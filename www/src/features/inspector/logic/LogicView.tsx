import "../parts/parts.css";
import "./logic.css";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { ranProgram } from "../../../model/run.ts";
import { runtime } from "../../../runtime/client.ts";
import { Answered } from "../Answered.tsx";
import type { ObjectId } from "../data.ts";
import type { Finding } from "../finding.ts";
import { Said } from "../phrase.tsx";
import { useReading } from "../reading.ts";
import { foldAll, folding } from "./folding.ts";
import { LogicBytes } from "./LogicBytes.tsx";
import { LogicDiagram } from "./LogicDiagram.tsx";
import { LogicText } from "./LogicText.tsx";
import { drawnLogic, type LogicForm, showTensHeap } from "./subject.ts";
import { headline } from "./words.ts";

/** What the folding is for. It lasts while another view is open. */
let subject: readonly unknown[] = [];

/** A Prolog query or database, in the place of the Diagram, of Bytes or of the Text view. */
export function LogicView({ id, form }: { id: ObjectId; form: LogicForm }): JSX.Element {
  const reading = useReading(
    () => runtime.request("logic", { id, folding: folding.value }),
    [id, folding.value],
  );
  const now = [reading.answer?.id, ranProgram.value];
  useEffect(() => {
    if (!reading.answer) return;
    if (now.some((part, at) => part !== subject[at])) foldAll();
    subject = now;
  }, now);
  useEffect(() => {
    drawnLogic.value = reading.answer;
    return () => {
      drawnLogic.value = undefined;
    };
  }, [reading.answer]);
  const isDiagram = form === "diagram" || form === "whole";
  const [described, setDescribed] = useState<Finding>();
  const words = (isDiagram && described?.note?.words) || undefined;
  return (
    <>
      <div class="heap-caption" tabIndex={-1}>
        <p>
          <Said phrase={words ?? (reading.answer ? headline(reading.answer) : [])} />
        </p>
        <button type="button" class="chip" onClick={showTensHeap}>
          Ten's heap
        </button>
      </div>
      <Answered reading={reading} empty="There is no such query or database at this step.">
        {(state) =>
          isDiagram ? (
            <LogicDiagram state={state} isWhole={form === "whole"} onDescribe={setDescribed} />
          ) : (
            // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it.
            <div class={`sheet logic-${form}`} tabIndex={0}>
              {form === "bytes" ? <LogicBytes state={state} /> : <LogicText state={state} />}
            </div>
          )
        }
      </Answered>
    </>
  );
}
