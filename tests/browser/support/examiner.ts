// The lessons' checks on the Wasm build, without a page.

import { readFileSync } from "node:fs";
import { initSync } from "../../../web/pkg/ten.js";
import { judge } from "../../../www/src/features/lessons/examine.ts";
import { exerciseModule } from "./lessons.ts";

initSync({ module: readFileSync(new URL("../../../web/pkg/ten_bg.wasm", import.meta.url)) });

export function verdictOf({ goals }, program) {
  return judge({ program, goals, exerciseModule });
}

/** All that a reader would be told is wrong. */
export function complaints(lesson, program) {
  const { goals, problem, fault } = verdictOf(lesson, program);
  if (fault) return [`${fault.file}:${fault.line}: ${fault.message}`];
  return problem ? [problem] : goals.filter((goal) => !goal.isMet).map((goal) => goal.feedback);
}
