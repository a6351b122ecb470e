import type { JSX } from "preact";
import type { Reading } from "./reading.ts";

interface Props<Answer> {
  readonly reading: Reading<Answer>;
  /** What to say if the runtime has no answer. */
  readonly empty?: string;
  readonly children: (answer: Answer) => JSX.Element;
}

export const NOTHING_RAN = "Run a program to see its heap here.";

/** Shows a reading's answer, or why there is none. */
export function Answered<Answer>({
  reading: { answer, problem, arrived },
  empty = NOTHING_RAN,
  children,
}: Props<Answer>): JSX.Element | null {
  if (answer !== undefined) return children(answer);
  if (!arrived) return null;
  return <p class="empty">{problem ? `The heap could not be read: ${problem}` : empty}</p>;
}
