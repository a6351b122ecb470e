import type { JSX } from "preact";
import {
  type IndexSummary,
  isReference,
  type ObjectId,
  type ShownValue,
  seriesOf,
} from "../data.ts";
import { printable } from "../format.ts";
import { selected, selectObject } from "../selection.ts";

interface Props {
  readonly id: ObjectId;
  readonly name: string;
  readonly look?: string;
}

/** An object's name, which selects it. */
export function Chip({ id, name, look = "" }: Props): JSX.Element {
  return (
    <button
      type="button"
      class={`chip ${look}`}
      translate={false}
      aria-pressed={selected.value?.object?.id === id}
      onClick={(event) => {
        // The row around a chip may select something else.
        event.stopPropagation();
        selectObject(id);
      }}
    >
      {printable(name)}
    </button>
  );
}

export function IndexChip({ index }: { readonly index: IndexSummary }): JSX.Element {
  return <Chip id={index.id} name={index.name} look={`solid ${seriesOf(index)}`} />;
}

/** A literal, or the chip of the object that the value refers to. */
export function Value({ value }: { readonly value: ShownValue }): JSX.Element {
  if (isReference(value)) return <Chip id={value.id} name={value.text} />;
  return <code class={`literal ${value.type}`}>{printable(value.text)}</code>;
}
