import { ChevronLeft, ChevronRight } from "lucide-preact";
import type { JSX } from "preact";
import type { Paged } from "../data.ts";
import { figure } from "../format.ts";

interface Props {
  /** What the items are, in the plural. */
  readonly what: string;
  readonly page: Paged<unknown>;
  /** How many items a full page has. */
  readonly length: number;
  readonly onTurn: (from: number) => void;
}

/** Says how much of a long list is folded away, and goes to any part of it. */
export function Pager({ what, page, length, onTurn }: Props): JSX.Element | null {
  const { from, total, items } = page;
  if (items.length === total) return null;
  const turn = (to: number): void => onTurn(Math.max(0, Math.min(total - 1, Math.floor(to) || 0)));
  const end = from + items.length;
  return (
    <div class="pager">
      <span>
        {figure(items.length)} of {figure(total)} {what}; {figure(total - items.length)} folded away
      </span>
      <span class="pager-controls">
        <button
          type="button"
          class="button quiet icon"
          aria-label={`Earlier ${what}`}
          aria-disabled={from === 0}
          onClick={() => turn(from - length)}
        >
          <ChevronLeft />
        </button>
        <input
          class="field"
          type="number"
          aria-label={`First of the ${what} to show`}
          min={0}
          max={total - 1}
          key={from}
          defaultValue={from}
          onChange={({ currentTarget }) => turn(currentTarget.valueAsNumber)}
        />
        <button
          type="button"
          class="button quiet icon"
          aria-label={`Later ${what}`}
          aria-disabled={end >= total}
          onClick={() => end < total && turn(end)}
        >
          <ChevronRight />
        </button>
      </span>
    </div>
  );
}

/** The start of the page of `length` items that holds `position`. */
export function pageOf(position: number, length: number): number {
  return position - (position % length);
}
