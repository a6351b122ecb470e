import type { JSX } from "preact";
import type { LayoutPart, Tile } from "../data.ts";
import { figure, printable, size } from "../format.ts";

/** The memory of one record, and what it shares with the others. */
export function Picture({ parts }: { readonly parts: readonly LayoutPart[] }): JSX.Element {
  return (
    <dl class="picture">
      {[true, false].map((isShared) => {
        const own = parts.filter((part) => part.isShared === isShared);
        return (
          own.length > 0 && (
            <div key={isShared} class={isShared ? "once" : "each"}>
              <dt>{isShared ? "once" : "each"}</dt>
              <dd>
                {own.map((part) => (
                  <Part key={part.name} part={part} />
                ))}
              </dd>
            </div>
          )
        );
      })}
    </dl>
  );
}

function Part({ part: { name, bytes, tiles } }: { readonly part: LayoutPart }): JSX.Element {
  return (
    <div class="part">
      <small>
        {name}, {size(bytes)}
      </small>
      <div class="tiles">
        {tiles.map((tile) => (
          <PartTile tile={tile} />
        ))}
        {tiles.length === 0 && <span class="tile" data-role="bulk" />}
      </div>
    </div>
  );
}

function PartTile({ tile: { role, label, text, bytes } }: { readonly tile: Tile }): JSX.Element {
  const content = { pointer: "●", more: bytes > 0 ? `+${figure(bytes)} B` : "…" }[role] ?? text;
  const name = role === "padding" ? "pad" : label;
  // A tile is as wide as its bytes, unless its text needs more, or it stands for a whole cell or more.
  const style = { "--bytes": Math.min(bytes, 8) };
  return (
    <span class="tile" data-role={role} style={style} title={bytes > 0 ? size(bytes) : undefined}>
      {name && <small translate={false}>{printable(name)}</small>}
      {content && <code>{printable(content)}</code>}
    </span>
  );
}
