import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { runtime } from "../../../runtime/client.ts";
import type { HeapPage } from "../data.ts";
import { Exportable } from "../export/Exportable.tsx";
import { count, figure, hex, size } from "../format.ts";
import { Pager } from "../parts/Pager.tsx";
import { useReading } from "../reading.ts";
import { selected } from "../selection.ts";

/** By the letter that the runtime gives a cell. */
const CONTENTS = {
  r: "records",
  v: "their values",
  i: "indexes",
  o: "other objects",
  b: "built in",
  g: "garbage",
  ".": "free",
} as const;
const LETTERS = Object.keys(CONTENTS) as (keyof typeof CONTENTS)[];

const SHOWN = 24;
/** Every page is drawn at this size, so a cell's area is nearly in proportion to its bytes. */
const TILE = { width: 150, height: 76 };

/** The pages of the heap, with what is in each cell. */
export function Pages(): JSX.Element | null {
  const [from, setFrom] = useState(0);
  const [showsAll, setShowsAll] = useState(false);
  const sought = selected.value?.object;
  const { answer } = useReading(async () => {
    const map = await runtime.request("pages", { from, count: SHOWN, sought: sought?.id });
    if (map?.pages.items.length === 0 && from > 0) setFrom(0);
    return map;
  }, [from, sought?.id]);
  if (!answer) return null;

  const { pages, builtInPages, pageBytes, largeBlocks, largeBytes } = answer;
  const total = pages.total - (showsAll ? 0 : builtInPages);
  const items = pages.items.slice(0, Math.max(0, total - pages.from));
  return (
    <>
      <p class="muted">
        Each page is {figure(pageBytes / 1024)} KiB of cells of one size. New objects fill the gaps
        that a collection has swept.
        {largeBlocks > 0 &&
          ` Outside the pages ${largeBlocks > 1 ? "are" : "is"} ${count(largeBlocks, "large block")}, of ${size(largeBytes)}.`}{" "}
        {builtInPages > 0 && (
          <button
            type="button"
            class="source-link"
            onClick={() => {
              setShowsAll(!showsAll);
              setFrom(0);
            }}
          >
            {showsAll ? "Hide" : "Show"} {count(builtInPages, "built-in page")}
          </button>
        )}
      </p>
      <Pager what="pages" page={{ ...pages, total, items }} length={SHOWN} onTurn={setFrom} />
      <Exportable title="The pages of the heap">
        <ul class="pages" aria-label="Pages">
          {items.map((page, at) => (
            <Page key={at} page={page} soughtName={sought?.name} />
          ))}
        </ul>
        <div class="page-key" aria-hidden="true">
          {LETTERS.map((letter) => (
            <span key={letter}>
              <svg width="11" height="11" aria-hidden="true">
                <path data-cells={letter} d={cellShape(letter, 0.5, 0.5, 10, 10)} />
              </svg>
              {CONTENTS[letter]}
            </span>
          ))}
        </div>
      </Exportable>
    </>
  );
}

function Page({
  page,
  soughtName,
}: {
  page: HeapPage;
  soughtName: string | undefined;
}): JSX.Element {
  const { address, cellBytes, hasArrays, cells, sought } = page;
  const columns = Math.ceil(Math.sqrt((cells.length * TILE.width) / TILE.height));
  const [width, height] = [TILE.width / columns, TILE.height / Math.ceil(cells.length / columns)];
  const cornerOf = (cell: number): [number, number] => [
    (cell % columns) * width,
    Math.floor(cell / columns) * height,
  ];
  const kinds = LETTERS.map((letter) => ({
    letter,
    numbers: [...cells].flatMap((it, number) => (it === letter ? number : [])),
  })).filter(({ numbers }) => numbers.length > 0);
  const used = cells.replaceAll(".", "").length;
  const said = [
    `${figure(cells.length)} cells of ${size(cellBytes)} at 0x${hex(address, 6)}`,
    ...kinds.map(({ letter, numbers }) => `${CONTENTS[letter]}: ${figure(numbers.length)}`),
    ...(sought === undefined ? [] : [`cell ${figure(sought)} is of ${soughtName}`]),
  ].join("; ");
  const [x, y] = cornerOf(sought ?? 0);
  return (
    <li title={said}>
      <svg role="img" aria-label={said} viewBox={`0 0 ${TILE.width} ${TILE.height}`}>
        {kinds.map(({ letter, numbers }) => (
          <path
            key={letter}
            data-cells={letter}
            d={numbers
              .map((it) => cellShape(letter, ...cornerOf(it), width - 0.8, height - 0.8))
              .join("")}
          />
        ))}
        {sought !== undefined && (
          <rect
            class="sought"
            x={x - 1.4}
            y={y - 1.4}
            width={width + 2}
            height={height + 2}
            rx="1.5"
          />
        )}
      </svg>
      <span>{`${figure(cellBytes)} B ${hasArrays ? "arrays" : "objects"}`}</span>
      <span class="muted">
        {figure(used)}/{figure(cells.length)}
      </span>
    </li>
  );
}

/** Garbage is half a cell, so that it does not show by colour alone. */
function cellShape(letter: string, x: number, y: number, width: number, height: number): string {
  const [left, top, across, down] = [x, y, width, height].map((it) => +it.toFixed(2));
  return letter === "g"
    ? `M${left} ${top}h${across}v${down}z`
    : `M${left} ${top}h${across}v${down}H${left}z`;
}
