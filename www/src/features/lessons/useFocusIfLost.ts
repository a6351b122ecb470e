import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

/** Turning a page removes the link that had the keyboard's focus. The new page then takes it. */
export function useFocusIfLost(): RefObject<HTMLDivElement | null> {
  const page = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (document.activeElement === document.body) page.current?.focus();
  }, []);
  return page;
}
