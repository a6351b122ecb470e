import { type ComponentChildren, createContext, type JSX } from "preact";
import { useContext, useRef, useState } from "preact/hooks";
import { Popover } from "./Popover.tsx";

interface MenuProps {
  readonly label: string;
  readonly icon: ComponentChildren;
  readonly iconOnly?: boolean;
  readonly children: ComponentChildren;
}

interface ItemProps {
  readonly label: ComponentChildren;
  readonly detail?: string;
  readonly icon?: ComponentChildren;
  /** For a choice that is on or off. */
  readonly pressed?: boolean;
  readonly onSelect: () => void;
}

const CloseMenu = createContext(() => {});

/** A button that opens a list of `MenuItem`s. */
export function Menu({ label, icon, iconOnly, children }: MenuProps): JSX.Element {
  const button = useRef<HTMLButtonElement>(null);
  const [open, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  return (
    <>
      <button
        ref={button}
        type="button"
        class={iconOnly ? "button quiet icon" : "button quiet"}
        title={iconOnly ? label : undefined}
        aria-haspopup="dialog"
        aria-expanded={open}
        onClick={() => setOpen(!open)}
      >
        {icon}
        <span class={iconOnly ? "visually-hidden" : "label-if-room"}>{label}</span>
      </button>
      {open && (
        <Popover label={label} class="menu" anchor={button} onClose={close}>
          <CloseMenu.Provider value={close}>{children}</CloseMenu.Provider>
        </Popover>
      )}
    </>
  );
}

export function MenuItem({ label, detail, icon, pressed, onSelect }: ItemProps): JSX.Element {
  const close = useContext(CloseMenu);
  return (
    <button
      type="button"
      class="menu-item"
      aria-pressed={pressed}
      onClick={() => {
        close();
        onSelect();
      }}
    >
      {icon}
      <span class="menu-text">
        <span>{label}</span>
        {detail && <small>{detail}</small>}
      </span>
    </button>
  );
}
