/** The page's end of the checks. */

import type { Program } from "../../model/program.ts";
import { Connection } from "../../runtime/client.ts";
import { exerciseModule } from "./catalogue.ts";
import type { Verdict } from "./examine.ts";

/** A worker apart, so that checking an endless program holds up neither the editor nor the views. */
export const examiner = new Connection();

export function verdictOn(program: Program, goals: string): Promise<Verdict> {
  return examiner
    .request("judge", { program, goals, exerciseModule })
    .catch((error: Error) => ({ goals: [], problem: `The check failed (${error.message}).` }));
}

export function isSolved({ goals }: Verdict): boolean {
  return goals.length > 0 && goals.every((goal) => goal.isMet);
}

export function standingOf(verdict: Verdict): string {
  const { goals, problem, fault } = verdict;
  if (fault) return "The goals cannot be checked until the lesson is mended.";
  if (problem) return problem;
  if (goals.length === 0) return "This lesson has no goals to check.";
  if (isSolved(verdict)) return "Solved. Well done!";
  return `${goals.filter((goal) => goal.isMet).length} of ${goals.length} goals met.`;
}
