import type { ComponentChildren, JSX } from "preact";

export interface Tab<Id extends string> {
  readonly id: Id;
  readonly label: ComponentChildren;
}

interface Props<Id extends string> {
  readonly label: string;
  readonly tabs: readonly Tab<Id>[];
  readonly selected: Id;
  readonly onSelect: (id: Id) => void;
}

/** A row of tabs that is one stop for the Tab key; the arrow keys move within it. */
export function Tabs<Id extends string>({
  label,
  tabs,
  selected,
  onSelect,
}: Props<Id>): JSX.Element {
  function onKeyDown(event: KeyboardEvent, index: number): void {
    const targets: Record<string, number> = {
      ArrowLeft: index - 1,
      ArrowRight: index + 1,
      Home: 0,
      End: -1,
    };
    const target = targets[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const row = (event.currentTarget as HTMLElement).parentElement;
    const button = row?.children[(target + tabs.length) % tabs.length] as HTMLElement;
    button.focus();
    button.click();
  }

  return (
    <div class="tabs" role="tablist" aria-label={label}>
      {tabs.map(({ id, label }, index) => (
        <button
          key={id}
          type="button"
          class="tab"
          role="tab"
          aria-selected={id === selected}
          tabIndex={id === selected ? 0 : -1}
          onClick={() => onSelect(id)}
          onKeyDown={(event) => onKeyDown(event, index)}
        >
          {label}
        </button>
      ))}
    </div>
  );
}
