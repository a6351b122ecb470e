import type { JSX } from "preact";
import { type IndexMap, type IndexObject, isRecord, type Lookup, type ObjectId } from "../data.ts";
import { figure, printable } from "../format.ts";
import { marksOf } from "../parts/marks.ts";
import { Columns } from "../parts/Sheet.tsx";
import { SourceLink } from "../SourceLink.tsx";
import { selected, selectObject } from "../selection.ts";
import { tag } from "../tags.ts";

export function MapTable(props: {
  readonly map: IndexMap;
  readonly lookup: Lookup | undefined;
}): JSX.Element {
  const { map, lookup } = props;
  const { id } = map.summary;
  const probed = lookup?.cells.map(({ position }) => position) ?? [];
  return (
    <table class="map" aria-label="The map">
      <Columns names={["#place", "keys", "#locs", "#home", "probe"]} />
      <tbody>
        {map.cells.items.map(({ position, entry }) => {
          const turn = probed.indexOf(position);
          const isHit = turn === probed.length - 1 && lookup?.ending === "hit";
          return (
            <tr key={position} class={entry ? marksOf(tag.slot(id, entry.loc)) : "gap"}>
              <th scope="row" class="number muted">
                {figure(position)}
              </th>
              <td class="stored">
                {entry ? <KeyButton index={id} slot={entry.loc} text={entry.key} /> : "empty"}
              </td>
              <td class="stored number">{entry && figure(entry.loc)}</td>
              <td class="number muted">
                {entry && figure(entry.home)}
                {entry && entry.distance > 0 && ` +${entry.distance}`}
              </td>
              <td>
                {turn >= 0 && (
                  <span
                    key={lookup?.key}
                    class={isHit ? "look hit" : "look"}
                    style={{ "--turn": turn }}
                  >
                    {turn + 1} {isHit ? "✓" : "✗"}
                  </span>
                )}
              </td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

export function SlotTable(props: {
  readonly index: IndexObject;
  /** The slot that the lookup ended on. */
  readonly found: number | undefined;
}): JSX.Element {
  const { id, body } = props.index;
  return (
    <table aria-label="The counts">
      <Columns names={["#slot", "key", "#refs", "from"]} />
      <tbody>
        {body.slots.items.map(({ key, refs, livingRefs, addedAt }, at) => {
          const slot = body.slots.from + at;
          const isPinned = slot < body.summary.pinned;
          return (
            <tr key={slot} class={marksOf(tag.slot(id, slot))}>
              <th scope="row" class="number muted">
                {slot === props.found && <span class="hit">✓ </span>}
                {figure(slot)}
              </th>
              <td>
                {key === undefined ? "none" : <KeyButton index={id} slot={slot} text={key} />}
              </td>
              <td class="stored number">{figure(refs)}</td>
              <td class="muted remarks">
                {isPinned ? "constructor" : <SourceLink place={addedAt} />}
                {refs === 0 && !isPinned && <b> free</b>}
                {refs > livingRefs && ` (${figure(refs - livingRefs)} garbage)`}
              </td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

/** Selects the key's slot: of the selected record if there is one, and otherwise of the index. */
function KeyButton(props: { index: ObjectId; slot: number; text: string }): JSX.Element {
  const { index, slot, text } = props;
  const object = selected.value?.object;
  const owner = isRecord(object) && object.body.index === index ? object.id : index;
  return (
    <button type="button" class="plain" onClick={() => selectObject(owner, slot)}>
      <code class="key-text">{printable(text)}</code>
    </button>
  );
}
