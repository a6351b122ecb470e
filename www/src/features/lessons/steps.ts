/** Between the steps of a run and the lines of its script, which is how a lesson names them. */

import { type Machine, Move } from "../../../../web/pkg/ten.js";
import { type Program, textOf } from "../../model/program.ts";
import { byteOffset } from "../../runtime/offsets.ts";
import { MOST_SLICES, SLICE_FUEL } from "./limits.ts";
import { withMachine } from "./machine.ts";

/** The most lines that are tried as the name of a step. */
const MOST_LINES = 200;

/** The step after the first run of the script's line that has `text`, or null if there is none. */
export function stepAfter(program: Program, text: string): number | null {
  return replaying(program, (machine) => travelPast(machine, program, text));
}

/** Text for which `stepAfter` gives `step`, or null if there is none. It outlasts edits elsewhere. */
export function lineBefore(program: Program, step: number): string | null {
  const source = program.files[0]?.text ?? "";
  const lines = source.split("\n", MOST_LINES).map((line) => line.trim());
  return replaying(program, (machine) => {
    const line = lines.find(
      (line) => /^\w/.test(line) && travelPast(machine, program, line) === step,
    );
    // Its first words will do, and leave the rest of the line free to change.
    const start = line && /^[^:]*:/.exec(line)?.[0];
    return (start && source.indexOf(start) === source.indexOf(line) ? start : line) ?? null;
  });
}

function replaying<Result>(
  { files, input }: Program,
  work: (machine: Machine) => Result,
): Result | null {
  const encoder = new TextEncoder();
  const { name = "", text = "" } = files[0] ?? {};
  return withMachine(
    (path) => textOf(path, files),
    (machine) => {
      machine.startRecording(name, encoder.encode(text), encoder.encode(input));
      return machine.canReplay ? work(machine) : null;
    },
  );
}

function travelPast(machine: Machine, { files: [script] }: Program, text: string): number | null {
  const at = script?.text.indexOf(text) ?? -1;
  if (!script || at < 0) return null;
  const lineStart = byteOffset(script.text, script.text.lastIndexOf("\n", at) + 1);
  machine.addBreakpoint(script.name, lineStart, byteOffset(script.text, at + text.length));
  const before = travel(machine, 0, Move.ToBreakpoint);
  return before && travel(machine, before, Move.Over);
}

/** The step at which the journey pauses, or null if the run ends first. */
function travel(machine: Machine, from: number, how: Move): number | null {
  machine.travel(from, how, "");
  for (let slice = 0; slice < MOST_SLICES; slice++) {
    const moment = machine.advanceReplay(SLICE_FUEL);
    if (moment) return moment.state === "paused" ? moment.step : null;
  }
  return null;
}
