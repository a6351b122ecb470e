import type { JSX } from "preact";

/** Everything inside the Heap region. */
export function Inspector(): JSX.Element {
  return <p class="empty">Run a program to see its records here.</p>;
}
