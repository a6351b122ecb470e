/** Evaluates REPL entries at the step that is shown, one slice for each request. */

import { hasDroppedRest } from "../../../web/pkg/ten.js";
import type { Ending } from "../model/run-protocol.ts";
import { noteStrayDrawing } from "./picture.worker.ts";
import { ReplayOutput } from "./replay/output.ts";
import { FUEL, isDoneInSlice } from "./replay.worker.ts";
import { describeFailure, resultOf } from "./run.worker.ts";
import { handle } from "./serve.ts";
import { session } from "./session.ts";

let entry = { text: "", output: new ReplayOutput() };

handle("ask", ({ start, stop }) => {
  const machine = session.playing("shown");
  if (!machine) return null;
  if (start) {
    entry = { text: start.entry, output: new ReplayOutput() };
    if (!machine.startPausedEntry(start.entry, start.depth)) return null;
  }
  const { drawingCount } = machine;
  const hasEnded = isDoneInSlice(() => {
    const hasEnded = machine.advancePausedEntry(FUEL);
    entry.output.add(machine.takeReplayOutput());
    return hasEnded;
  });
  if (machine.drawingCount !== drawingCount) noteStrayDrawing();
  if (!hasEnded && !stop) return {};
  const [moment, hasFailed] = machine.finishPausedEntry() ?? [];
  if (!moment) return null;
  let ending: Ending = { status: "stopped" };
  if (hasFailed) {
    ending = { status: "failed", failure: describeFailure(machine) };
  } else if (hasEnded) {
    const result = resultOf(machine);
    ending = { status: "finished", result, droppedRest: hasDroppedRest(entry.text) };
  }
  return { answer: { moment, ending, output: entry.output.whole } };
});
