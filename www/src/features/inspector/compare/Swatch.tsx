import type { JSX } from "preact";

/** A piece of the layout's line in the plot. */
export function Swatch(): JSX.Element {
  return (
    <svg class="swatch" aria-hidden="true">
      <line x2="100%" y1="50%" y2="50%" />
    </svg>
  );
}
