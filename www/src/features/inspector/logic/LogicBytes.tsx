import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { CellBlock, LogicCell, LogicFrame, LogicState } from "../data.ts";
import { Exportable } from "../export/Exportable.tsx";
import { figure, hex, printable } from "../format.ts";
import { Pager, pageOf } from "../parts/Pager.tsx";
import { Picker } from "../parts/Picker.tsx";
import { blockOf, CELL_BYTES, decode, fieldsOf, positionIn } from "./cells.ts";
import { chosenPart, unfold } from "./folding.ts";
import { ListPager } from "./ListPager.tsx";
import { blockName, frameUse } from "./words.ts";

const PAGE = 12;
/** A cell is drawn in rows of so many bytes. */
const ROW = 4;

/** The cells of one clause, page or frame, each as its six rows of four bytes. */
export function LogicBytes({ state }: { readonly state: LogicState }): JSX.Element {
  const frames = state.query?.frames.filter(({ slots }) => slots.total > 0) ?? [];
  // Frames go by numbers below zero, which no address is.
  const options = [
    ...state.blocks.map((block) => ({ id: block.address, name: blockName(block) })),
    ...frames.map((frame) => ({
      id: -1 - frame.number,
      name: `slots of frame ${figure(frame.number)}, ${frameUse(state, frame)}`,
    })),
  ];
  const { address, frame: number } = chosenPart.value ?? {};
  const frame = frames.find((it) => it.number === number);
  const block = blockOf(state, address) ?? blockOf(state, state.query?.goal) ?? state.blocks[0];
  const chosen = options.find(({ id }) => id === (frame ? -1 - frame.number : block?.address));
  if (!block || !chosen) return <p class="empty">There are no cells here.</p>;
  return (
    <>
      <div class="toolbar">
        <Picker
          label="Cells to show"
          options={options}
          chosen={chosen}
          onChoose={(id) => {
            chosenPart.value = id < 0 ? { frame: -1 - id } : { address: id };
          }}
        />
      </div>
      <ListPager what="clauses" page={state.clauses} />
      {frame ? <Slots frame={frame} /> : <Cells block={block} sought={address} />}
    </>
  );
}

function Cells({ block, sought }: { block: CellBlock; sought?: number | undefined }): JSX.Element {
  const position = positionIn(block, sought ?? block.address);
  const from = position >= 0 && position < block.length ? pageOf(position, PAGE) : 0;
  const start = block.address + from * CELL_BYTES;
  const items = block.cells.filter(
    ({ address }) => address >= start && address < start + PAGE * CELL_BYTES,
  );
  const isWhole = items.length === Math.min(PAGE, block.length - from);
  useEffect(() => void (isWhole || unfold({ cells: [start] })), [start, isWhole]);
  return (
    <>
      <Pager
        what="cells"
        page={{ from, total: block.length, items }}
        length={PAGE}
        onTurn={(to) => {
          chosenPart.value = { address: block.address + to * CELL_BYTES };
        }}
      />
      <Exportable title="Prolog cells">
        <div class="cell-figures">
          {items.map((cell) => (
            <CellFigure
              key={cell.address}
              cell={cell}
              name={`cell ${figure(positionIn(block, cell.address))}`}
              isSelected={cell.address === sought && position > 0}
            />
          ))}
        </div>
      </Exportable>
    </>
  );
}

function Slots({ frame }: { readonly frame: LogicFrame }): JSX.Element {
  const { slots, base } = frame;
  return (
    <>
      <Pager
        what="slots"
        page={slots}
        length={slots.items.length}
        onTurn={(to) => unfold({ slot: base + to })}
      />
      <Exportable title="Prolog slots">
        <div class="cell-figures">
          {slots.items.map(({ cell, variable, context }) => (
            <CellFigure key={cell.address} cell={cell} name={variable} context={context} />
          ))}
        </div>
      </Exportable>
    </>
  );
}

interface FigureProps {
  readonly cell: LogicCell;
  readonly name: string;
  readonly isSelected?: boolean;
  /** A slot has this after its cell. */
  readonly context?: number;
}

function CellFigure({ cell, name, isSelected, context }: FigureProps): JSX.Element {
  const { kind, text } = decode(cell);
  const rows = CELL_BYTES / ROW + (context === undefined ? 0 : 1);
  return (
    <figure class={isSelected ? "cell-figure chosen" : "cell-figure"}>
      <figcaption>
        <b>{printable(name)}</b> <span>{kind}</span> <code>{printable(text)}</code>
      </figcaption>
      <div class="offsets" aria-hidden="true">
        {Array.from({ length: rows }, (_, row) => (
          <span key={row}>{row * ROW}</span>
        ))}
      </div>
      <dl>
        {fieldsOf(cell).map(({ offset, size, name, meaning }) => (
          <div
            key={offset}
            class={!name ? "unused" : size === 1 ? "narrow" : undefined}
            style={{ gridArea: `span ${Math.ceil(size / ROW)} / span ${Math.min(size, ROW)}` }}
          >
            <dt>{name || "unused"}</dt>
            <dd>{printable(meaning)}</dd>
            <dd class="octets">
              {cell.bytes
                .slice(offset, offset + size)
                .map((byte, at) => hex(byte, 2) + (at % ROW === ROW - 1 ? "\n" : " "))
                .join("")
                .trim()}
            </dd>
          </div>
        ))}
        {context !== undefined && (
          <div style={{ gridArea: `span 1 / span ${ROW}` }}>
            <dt>context</dt>
            <dd>frame {context}</dd>
          </div>
        )}
      </dl>
    </figure>
  );
}
