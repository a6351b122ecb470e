import type { JSX } from "preact";

/** The guided tour. */
export function Lessons(): JSX.Element | null {
  return null;
}
