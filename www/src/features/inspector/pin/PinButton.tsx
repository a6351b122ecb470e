import { Pin } from "lucide-preact";
import type { JSX } from "preact";
import { pin, pinShown } from "./pin.ts";

export function PinButton({ hasHeap }: { readonly hasHeap: boolean }): JSX.Element {
  const isPinned = pin.value !== null;
  return (
    <button
      type="button"
      class="button quiet icon pin-button"
      aria-label="Pin"
      title={isPinned ? "Let the pinned view go" : "Pin this view beside the live one"}
      aria-pressed={isPinned}
      aria-disabled={!hasHeap && !isPinned}
      onClick={({ currentTarget }) => {
        const sheet = currentTarget.closest(".heap")?.querySelector<HTMLElement>(".sheet");
        if (isPinned) pin.value = null;
        // A run that ends the worker meanwhile leaves nothing to pin.
        else if (hasHeap) pinShown(sheet ?? null).catch(() => {});
      }}
    >
      <Pin />
    </button>
  );
}
