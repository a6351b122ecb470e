import "./bytecode.css";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { cursor } from "../../../model/inspection.ts";
import type { SourceSpan } from "../../../model/program.ts";
import { runtime } from "../../../runtime/client.ts";
import { Answered } from "../Answered.tsx";
import type { CallStack, FunctionSummary, ObjectId } from "../data.ts";
import { count } from "../format.ts";
import { Picker } from "../parts/Picker.tsx";
import { Sheet } from "../parts/Sheet.tsx";
import { say } from "../phrase.tsx";
import { useReading } from "../reading.ts";
import { SourceLink } from "../SourceLink.tsx";
import { placeOf, selected } from "../selection.ts";
import { innermost, isCurrent } from "../source.ts";
import { Frames } from "./Frames.tsx";
import { Listing } from "./Listing.tsx";

/** The picker offers this many functions. */
const OFFERED = 2000;

/** A function's instructions, beside the calls in progress and their values. */
export function BytecodeView(): JSX.Element {
  const reading = useReading(async () => {
    const functions = await runtime.request("functions", { from: 0, count: OFFERED });
    const stack = await runtime.request("callStack", null);
    return functions?.items[0] && stack && { functions: functions.items, stack };
  }, []);
  return (
    <Answered
      reading={reading}
      empty="There is no compiled code here. Run a program to see its bytecode."
    >
      {(answer) => <Machine {...answer} />}
    </Answered>
  );
}

/** What the listing is turned to: whichever of these was asked for last. */
interface Sight {
  readonly function?: ObjectId | undefined;
  readonly span?: SourceSpan | undefined;
}

function Machine(props: { functions: FunctionSummary[]; stack: CallStack }): JSX.Element | null {
  const { functions, stack } = props;
  const top = stack.frames.at(-1);
  const [sight, setSight] = useState<Sight>({});
  const finding = selected.value;
  const body = finding?.object?.body;
  const called = body?.kind === "closure" ? body.function : undefined;
  const place = finding && placeOf(finding);
  useEffect(() => setSight({}), [top?.function.id, top?.instruction, top?.depth]);
  useEffect(() => {
    if (called !== undefined) setSight({ function: called });
    else if (place) setSight({ span: place });
  }, [called, place?.file, place?.from]);
  useEffect(() => {
    const before = cursor.peek();
    return cursor.subscribe((span) => {
      if (span && span !== before && isCurrent(span)) setSight({ span });
    });
  }, []);

  const known = [...functions, ...stack.frames.map((frame) => frame.function)];
  const shown =
    known.find(({ id }) => id === sight.function) ??
    (sight.span && innermost(functions, sight.span)) ??
    top?.function ??
    functions[0];
  if (!shown) return null;
  const frame = stack.frames.findLast((candidate) => candidate.function.id === shown.id);
  return (
    <Sheet
      class="bytecode-view"
      about={say`The bytecode. An instruction names slots of the value stack; choose one to see its 16-bit units.`}
    >
      <div class="toolbar">
        <Picker
          label="Function to show"
          options={functions.map(({ id, name, place, isHot }) => ({
            id,
            name: `${name}, line ${place.line}${isHot ? " (hot)" : ""}`,
          }))}
          chosen={shown}
          onChoose={(id) => setSight({ function: id })}
        />
        <span class="muted">
          {count(shown.instructions, "instruction")}, {count(shown.slots, "slot")}
        </span>
        <SourceLink place={shown.place} />
      </div>
      <div class="pair">
        <Listing key={shown.id} id={shown.id} current={frame?.instruction} span={sight.span} />
        <Frames stack={stack} onChoose={(id) => setSight({ function: id })} />
      </div>
    </Sheet>
  );
}
