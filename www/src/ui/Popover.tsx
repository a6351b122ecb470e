import type { ComponentChildren, JSX, RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

interface Props {
  readonly label: string;
  readonly class: string;
  /** The button that opened it, which gets the focus back. */
  readonly anchor: RefObject<HTMLElement | null>;
  readonly onClose: () => void;
  readonly children: ComponentChildren;
}

const MARGIN = 8;

/** A panel beside its button. Escape, or a click or the focus elsewhere, closes it. */
export function Popover({ label, anchor, onClose, children, ...rest }: Props): JSX.Element {
  const panel = useRef<HTMLDivElement>(null);
  const close = useRef(onClose);
  close.current = onClose;

  useLayoutEffect(() => {
    const element = panel.current;
    const button = anchor.current;
    if (!element || !button) return;
    const closeIfOutside = ({ target }: Event): void => {
      if (![element, button].some((part) => part.contains(target as Node))) close.current();
    };
    const listening = new AbortController();
    const options = { signal: listening.signal };
    addEventListener("pointerdown", closeIfOutside, options);
    addEventListener("focusin", closeIfOutside, options);
    addEventListener("resize", () => place(element, button), options);
    place(element, button);
    // Its contents may arrive late.
    const resizing = new ResizeObserver(() => place(element, button));
    resizing.observe(element);
    element.focus();
    return () => {
      resizing.disconnect();
      listening.abort();
      if (element.contains(document.activeElement)) button.focus();
    };
  }, [anchor]);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === "Escape") onClose();
    const direction = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const items = [...(panel.current?.querySelectorAll<HTMLElement>(".menu-item") ?? [])];
    if (!direction || items.length === 0) return;
    event.preventDefault();
    const at = items.indexOf(event.target as HTMLElement);
    items.at(at < 0 && direction < 0 ? -1 : (at + direction) % items.length)?.focus();
  }

  return (
    <div
      ref={panel}
      class={`popover ${rest.class}`}
      role="dialog"
      aria-label={label}
      tabIndex={-1}
      onKeyDown={onKeyDown}
    >
      {children}
    </div>
  );
}

/** Puts the panel on the side of its button that has more room, and inside the window. */
function place({ style, offsetWidth }: HTMLElement, button: HTMLElement): void {
  const { top, bottom, left } = button.getBoundingClientRect();
  const below = innerHeight - bottom >= top;
  style.left = `${Math.max(MARGIN, Math.min(left, innerWidth - offsetWidth - MARGIN))}px`;
  style.top = below ? `${bottom + MARGIN / 2}px` : "auto";
  style.bottom = below ? "auto" : `${innerHeight - top + MARGIN / 2}px`;
  style.maxHeight = `${(below ? innerHeight - bottom : top) - 2 * MARGIN}px`;
}
