import type { JSX } from "preact";
import type { ObjectId } from "../data.ts";
import { printable } from "../format.ts";

export interface Option {
  readonly id: ObjectId;
  readonly name: string;
}

interface Props {
  readonly label: string;
  readonly options: readonly Option[];
  /** It need not be among `options`, which may be only the first of very many. */
  readonly chosen: Option;
  readonly onChoose: (id: ObjectId) => void;
}

export function Picker({ label, options, chosen, onChoose }: Props): JSX.Element {
  const all = options.some(({ id }) => id === chosen.id) ? options : [chosen, ...options];
  return (
    <select
      class="field picker"
      aria-label={label}
      value={chosen.id}
      onChange={({ currentTarget }) => onChoose(Number(currentTarget.value))}
    >
      {all.map(({ id, name }) => (
        <option key={id} value={id} translate={false}>
          {printable(name)}
        </option>
      ))}
    </select>
  );
}
