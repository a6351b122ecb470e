/** Answers the lessons. */

import type { Program } from "../../model/program.ts";
import { handle } from "../../runtime/serve.ts";
import { type Attempt, judge, type Verdict } from "./examine.ts";
import { lineBefore, stepAfter } from "./steps.ts";

declare module "../../runtime/protocol.ts" {
  interface Requests {
    judge(attempt: Attempt): Verdict;
    stepAfter(query: { program: Program; text: string }): number | null;
    lineBefore(query: { program: Program; step: number }): string | null;
  }
}

handle("judge", judge);
handle("stepAfter", ({ program, text }) => stepAfter(program, text));
handle("lineBefore", ({ program, step }) => lineBefore(program, step));
