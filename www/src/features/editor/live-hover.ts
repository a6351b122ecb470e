/** A second hover, answered by the run and not by the compiler. */

import type { Extension } from "@codemirror/state";
import { hoverTooltip } from "@codemirror/view";
import { textOf } from "../../model/program.ts";
import { phase, ranProgram } from "../../model/run.ts";

export function liveHover(file: string): Extension {
  return hoverTooltip(
    async ({ state }, offset) => {
      const ran = textOf(file, ranProgram.peek()?.files ?? []);
      const isAtRest = ["paused", "waiting", "ended"].includes(phase.peek());
      if (!isAtRest || ran !== state.doc.toString()) return null;
      const { from, to } = state.wordAt(offset) ?? { from: offset, to: offset + 1 };
      const dom = await import("../inspector/why/LiveCard.tsx")
        .then(({ liveCard }) => liveCard(file, from))
        // The editor carries on without an answer.
        .catch(() => null);
      return (
        dom && { pos: from, end: Math.min(to, ran.length), above: true, create: () => ({ dom }) }
      );
    },
    { hideOnChange: true },
  );
}
