import type { ComponentChildren, JSX } from "preact";

interface Props {
  readonly label: string;
  readonly onClick: () => void;
  readonly children: ComponentChildren;
}

export function IconButton({ label, onClick, children }: Props): JSX.Element {
  return (
    <button
      type="button"
      class="button quiet icon"
      aria-label={label}
      title={label}
      onClick={onClick}
    >
      {children}
    </button>
  );
}
