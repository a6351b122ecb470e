import type { JSX } from "preact";
import {
  type ByteBlock,
  type ByteField,
  type ByteLayout,
  type HeapObject,
  isRecord,
  itemAt,
} from "../data.ts";
import { count, figure, hex, printable, size } from "../format.ts";
import { Value } from "../parts/Chip.tsx";
import { marksOf } from "../parts/marks.ts";
import { selectObject } from "../selection.ts";
import { tag } from "../tags.ts";

interface Props {
  readonly object: HeapObject;
  readonly layout: ByteLayout;
  readonly isComputed: boolean;
}

/** The layouts' blocks as bars on one scale. */
export function Sizes({ layouts }: { readonly layouts: readonly ByteLayout[] }): JSX.Element {
  const scale = Math.max(...layouts.map(({ bytes }) => bytes));
  return (
    <dl class="sizes">
      {layouts.map(({ name, bytes, blocks }) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd class="to-scale" aria-hidden="true">
            {blocks.map((block) => (
              <span key={block.name} style={{ width: `${(100 * block.bytes) / scale}%` }}>
                {block.bytes / scale > 0.15 && figure(block.bytes)}
              </span>
            ))}
          </dd>
          <dd class="number">{size(bytes)}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Layout({ object, layout: { name, blocks }, isComputed }: Props): JSX.Element {
  return (
    <section
      class={isComputed ? "layout computed" : "layout"}
      style={{ gridRow: `span ${blocks.length + 1}` }}
    >
      <h2>
        {name} <span class="source-of">{isComputed ? "computed" : "live"}</span>
      </h2>
      {blocks.map((block) => (
        <Block key={block.name} object={object} block={block} />
      ))}
    </section>
  );
}

function Block({
  object,
  block,
}: {
  readonly object: HeapObject;
  readonly block: ByteBlock;
}): JSX.Element {
  const { name, address, bytes, fields } = block;
  return (
    <div class="block">
      <h3>
        <span>{name}</span>
        {address !== undefined && <code>0x{hex(address, 8)}</code>}
        <span class="spacer" />
        <small>{size(bytes)}</small>
      </h3>
      <ol>
        {fields.items.map((field) => (
          <Field key={field.offset} object={object} field={field} />
        ))}
      </ol>
    </div>
  );
}

function Field({
  object,
  field,
}: {
  readonly object: HeapObject;
  readonly field: ByteField;
}): JSX.Element {
  const { offset, name, bytes, meaning, bits, value, slot } = field;
  const { id } = object;
  const key = isRecord(object) ? itemAt(object.body.slots, slot ?? -1)?.key : undefined;
  return (
    <li class={slot === undefined ? undefined : marksOf(tag.slot(id, slot))}>
      <code class="offset">+{offset}</code>
      {slot === undefined ? (
        <b>{printable(name)}</b>
      ) : (
        <button type="button" class="plain" onClick={() => selectObject(id, slot)}>
          <b>{printable(name)}</b>
        </button>
      )}
      <code class="octets">
        {bytes?.map((byte) => (
          <span class={byte === 0 ? "zero" : undefined}>{hex(byte, 2)} </span>
        )) ?? <span class="zero">{size(field.size)}</span>}
      </code>
      {(value || bits.length === 0) && (
        <p class="meaning" title={printable(meaning)}>
          {key && <code class="key-text">{printable(key)}: </code>}
          {value && <Value value={value} />}{" "}
          {bits.length === 0 && printable(afterValue(meaning, value?.text))}
        </p>
      )}
      {bits.length > 0 && (
        <dl class="bits">
          {bits.map((part) => (
            <div key={part.name} style={{ flexGrow: part.width }}>
              <dt>
                {part.name}: {count(part.width, "bit")}
              </dt>
              <dd>
                <code>{part.hex}</code> <span translate={!value}>{printable(part.meaning)}</span>
              </dd>
            </div>
          ))}
        </dl>
      )}
    </li>
  );
}

/** A meaning may start with the value, which is already shown beside it. */
function afterValue(meaning: string, value = ""): string {
  return value && meaning.startsWith(value)
    ? meaning.slice(value.length).replace(/^: /, "")
    : meaning;
}
