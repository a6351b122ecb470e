import type { JSX } from "preact";

/** The controls that move through a run. */
export function Timeline(): JSX.Element | null {
  return null;
}
