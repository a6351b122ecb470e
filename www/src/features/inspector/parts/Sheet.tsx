import "./parts.css";
import type { ComponentChildren, JSX } from "preact";
import { Caption } from "../Caption.tsx";
import type { Phrase } from "../phrase.tsx";

interface Props {
  /** What the view shows, for when nothing is selected. */
  readonly about: Phrase;
  readonly class: string;
  readonly children: ComponentChildren;
}

/** The frame of a view that scrolls. */
export function Sheet({ about, children, ...rest }: Props): JSX.Element {
  return (
    <>
      <Caption otherwise={about} />
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it. */}
      <div class={`sheet ${rest.class}`} tabIndex={0}>
        {children}
      </div>
    </>
  );
}

/** Named figures in a row. */
export function Figures(props: {
  readonly figures: readonly (readonly [name: string, value: string, note?: string])[];
}): JSX.Element {
  return (
    <dl class="figures">
      {props.figures.map(([name, value, note]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
          {note && <dd class="note">{note}</dd>}
        </div>
      ))}
    </dl>
  );
}

/** The heading row of a table. A name that starts with `#` heads a column of numbers. */
export function Columns({ names }: { readonly names: readonly string[] }): JSX.Element {
  return (
    <thead>
      <tr>
        {names.map((name) => (
          <th key={name} scope="col" class={name.startsWith("#") ? "number" : undefined}>
            {name.replace("#", "")}
          </th>
        ))}
      </tr>
    </thead>
  );
}
