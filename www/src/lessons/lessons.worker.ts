/** Answers the lessons. */

import type { Program } from "../state/program.ts";
import { handle } from "../worker/serve.ts";
import { type Attempt, judge, stepAfter, type Verdict } from "./examine.ts";

declare module "../worker/protocol.ts" {
  interface Requests {
    judge(attempt: Attempt): Verdict;
    stepAfter(query: { program: Program; text: string }): number | null;
  }
}

handle("judge", judge);
handle("stepAfter", ({ program, text }) => stepAfter(program, text));
