/** The keys that belong to the whole page. */

import { saveOnRequest } from "../features/drafts/autosave.ts";
import { stop } from "../model/actions.ts";
import { runInView } from "./Header.tsx";

/** What browsers report for any key that an input method has taken. */
const TAKEN_BY_INPUT_METHOD = 229;

const SHORTCUTS: Record<string, () => void> = { enter: runInView, ".": stop, s: saveOnRequest };

export function listenForKeys(): void {
  addEventListener("keydown", keepFromFields, { capture: true });
  addEventListener("keydown", (event) => {
    // A layout without Latin letters still has its shortcuts where the Latin ones are.
    const isLatin = /^[ -~]+$/.test(event.key);
    const key = isLatin ? event.key : event.code.replace(/^Key/, "");
    const command = SHORTCUTS[key.toLowerCase()];
    if (!command || !(event.ctrlKey || event.metaKey) || event.altKey) return;
    event.preventDefault();
    command();
  });
}

/**
 * No handler of the page sees a key that belongs to a composition, such as the Enter that accepts a
 * word. Safari sends that one just after the composition has ended. The editor looks after itself.
 */
function keepFromFields(event: KeyboardEvent): void {
  const isInEditor = event.target instanceof Element && event.target.closest(".cm-content");
  if ((event.isComposing || event.keyCode === TAKEN_BY_INPUT_METHOD) && !isInEditor)
    event.stopPropagation();
}
