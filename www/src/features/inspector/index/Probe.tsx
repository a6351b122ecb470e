import type { JSX } from "preact";
import type { IndexMap, Lookup } from "../data.ts";
import { count, figure, printable } from "../format.ts";
import { code, type Phrase, Said, say } from "../phrase.tsx";
import type { Reading } from "../reading.ts";

interface Props {
  readonly map: IndexMap;
  readonly text: string;
  readonly onText: (text: string) => void;
  readonly reading: Reading<Lookup>;
}

/** A field for a key, and the places that the runtime looks in for it, one after another. */
export function Probe({ map, text, onText, reading }: Props): JSX.Element {
  const { answer: lookup, problem } = reading;
  const example =
    map.cells.items.find(({ entry }) => entry && canBeTyped(entry.key))?.entry?.key ?? "@0";
  return (
    <div class="probe">
      <label>
        Look up a key
        <input
          class="field"
          value={text}
          placeholder={printable(example)}
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
          aria-invalid={problem !== undefined}
          onInput={({ currentTarget }) => onText(currentTarget.value)}
        />
      </label>
      {lookup && (
        <ol key={lookup.key} aria-label="Probe sequence">
          {lookup.cells.map(({ position, entry }, turn) => (
            <li key={position} style={{ "--turn": turn }}>
              <small>place {figure(position)}</small>
              {entry ? <code>{printable(entry.key)}</code> : <i>empty</i>}
            </li>
          ))}
          <li
            class={lookup.slot === undefined ? "miss" : "hit"}
            style={{ "--turn": lookup.cells.length }}
          >
            <small>{lookup.slot === undefined ? "✗ miss" : "✓ hit"}</small>
            {lookup.slot === undefined ? <code>udf</code> : `slot ${figure(lookup.slot)}`}
          </li>
        </ol>
      )}
      <p aria-live="polite" class={problem && "wasted-text"}>
        {problem ?? (lookup && <Said phrase={verdict(lookup, map)} />)}
      </p>
    </div>
  );
}

/** A key that is a Str or another object is found only through that very object. */
export function canBeTyped(key: string): boolean {
  return !/^@("|\([a-z])|…/.test(key);
}

function verdict({ key, cells, slot = 0, ending }: Lookup, { stepLimit }: IndexMap): Phrase {
  const start = say`${code(key)} hashes to place ${figure(cells[0]?.position ?? 0)}`;
  const where = cells.length > 1 ? `${count(cells.length - 1, "step")} on` : "right there";
  switch (ending) {
    case "hit":
      return say`${start} and is found ${where}. Beside it, ${code("locs")} says slot ${figure(slot)}.`;
    case "gap":
      return say`${start}. The probe meets an empty place ${where}, so the key is not in the index.`;
    case "limit":
      return say`${start}, which holds another key. No key lies more than ${code("stepLimit")} = ${stepLimit} from its home, so the probe gives up ${where}.`;
    case "run":
      return say`${code(key)} is in the run of Int keys, so its slot is worked out with no probe: ${figure(slot)}.`;
  }
}
