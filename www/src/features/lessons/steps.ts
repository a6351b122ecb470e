/** Between the steps of a run and the lines of its script, which is how a lesson names them. */

import { type Machine, type Moment, Move } from "../../../../web/pkg/ten.js";
import { type Program, textOf } from "../../model/program.ts";
import { byteOffset } from "../../runtime/offsets.ts";
import { MOST_SLICES, SLICE_FUEL } from "./limits.ts";
import { withMachine } from "./machine.ts";

/** How many lines above the next to run are tried as the name of a step. */
const MOST_LINES = 8;

/** The step after the first run of the script's line that has `text`, or null if there is none. */
export function stepAfter(program: Program, text: string): number | null {
  return replaying(program, (machine) => travelPast(machine, program, text));
}

/** Text for which `stepAfter` gives `step`, or null if there is none. It outlasts edits elsewhere. */
export function lineBefore(program: Program, step: number): string | null {
  const { name, text: source = "" } = program.files[0] ?? {};
  const lines = source.split("\n").map((line) => line.trim());
  return replaying(program, (machine) => {
    const { next, previous } = travel(machine, step - 1, Move.Into) ?? {};
    const above = next?.file === name ? lines.slice(0, next?.line) : [];
    const latest = previous?.file === name ? (lines[(previous?.line ?? 0) - 1] ?? "") : "";
    const line = [...above.slice(-MOST_LINES), latest]
      .reverse()
      .find((line) => /^\w/.test(line) && travelPast(machine, program, line) === step);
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
  return (before && travel(machine, before.step, Move.Over)?.step) ?? null;
}

/** The moment at which the journey pauses, or null if the run ends first. */
function travel(machine: Machine, from: number, how: Move): Moment | null {
  machine.travel(from, how, "");
  for (let slice = 0; slice < MOST_SLICES; slice++) {
    const moment = machine.advanceReplay(SLICE_FUEL);
    if (moment) return moment.state === "paused" ? moment : null;
  }
  return null;
}
