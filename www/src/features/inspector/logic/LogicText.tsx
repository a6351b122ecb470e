import type { JSX } from "preact";
import type { CellBlock, LogicFrame, LogicQuery, LogicState } from "../data.ts";
import { count, figure, printable } from "../format.ts";
import { Pager } from "../parts/Pager.tsx";
import { Columns } from "../parts/Sheet.tsx";
import { Said } from "../phrase.tsx";
import { CELL_BYTES, positionIn } from "./cells.ts";
import { unfold } from "./folding.ts";
import { ListPager } from "./ListPager.tsx";
import {
  blockName,
  describeAlternative,
  describeBlock,
  describeCell,
  describeEntry,
  describeFrame,
  describeSlot,
} from "./words.ts";

interface Props {
  readonly state: LogicState;
  readonly query: LogicQuery;
}

/** All that the Diagram of a query shows, as headings and tables. */
export function LogicText({ state }: { readonly state: LogicState }): JSX.Element {
  const { query, blocks, clauses } = state;
  return (
    <>
      {query && <Frames state={state} query={query} />}
      {query && <Choices state={state} query={query} />}
      <h2>{query ? "Clauses and heap pages" : "Clauses"}</h2>
      <ListPager what={query ? "pages" : "clauses"} page={query?.pages ?? clauses} />
      {blocks.map((block) => (
        <Block key={block.address} block={block} goal={query?.goal} />
      ))}
    </>
  );
}

function Frames({ state, query }: Props): JSX.Element {
  const { frames, frameCount } = query;
  // The first frame and the running one are there besides the longest run of neighbours.
  const [items = []] = frames
    .map(({ number }, from) => frames.slice(from).filter((it, at) => it.number === number + at))
    .sort((a, b) => b.length - a.length);
  return (
    <>
      <h2>Frames</h2>
      <ListPager what="frames" page={{ from: items[0]?.number ?? 0, total: frameCount, items }} />
      {frames.map((frame) => (
        <Frame key={frame.number} {...{ state, query, frame }} />
      ))}
    </>
  );
}

function Frame({ state, query, frame }: Props & { readonly frame: LogicFrame }): JSX.Element {
  const { number, slots, base } = frame;
  return (
    <section>
      <h3>Frame {figure(number)}</h3>
      <p>
        <Said phrase={describeFrame(state, frame)} />
      </p>
      {slots.total > 0 && (
        <table aria-label={`Slots of frame ${figure(number)}`}>
          <Columns names={["#Slot", "Variable", "Binding"]} />
          <tbody>
            {slots.items.map((slot, at) => (
              <tr key={at} class={query.changed.includes(slot.variable) ? "changed" : undefined}>
                <td class="number">{figure(slots.from + at)}</td>
                <th scope="row">
                  <code>{printable(slot.variable)}</code>
                </th>
                <td>
                  <Said phrase={describeSlot(state, slot)} />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      <Pager
        what={`slots of frame ${figure(number)}`}
        page={slots}
        length={slots.items.length}
        onTurn={(from) => unfold({ slot: base + from })}
      />
    </section>
  );
}

function Choices({ state, query: { choices, trail } }: Props): JSX.Element {
  return (
    <>
      <h2>
        Choices <small>{choices.total > 0 ? "with the heights to go back to" : "none"}</small>
      </h2>
      <ListPager what="choices" page={choices} />
      {choices.total > 0 && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it.
        <div class="wide" tabIndex={0}>
          <table aria-label="Choices">
            <Columns names={["#Generation", "It", "#Frames", "#Slots", "#Trail", "#Heap"]} />
            <tbody>
              {choices.items.map((choice) => (
                <tr key={choice.generation}>
                  <th scope="row" class="number">
                    {figure(choice.generation)}
                  </th>
                  <td>
                    <Said phrase={describeAlternative(state, choice)} />
                  </td>
                  {[choice.frames, choice.slots, choice.trail, choice.heap].map((height, at) => (
                    <td key={at} class="number">
                      {figure(height)}
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
      <h2>Trail {trail.total === 0 && <small>empty</small>}</h2>
      <ListPager what="trail" page={trail} />
      {trail.items.map((variable, at) => (
        <p key={at}>
          Entry {figure(trail.from + at)} <Said phrase={describeEntry(variable)} />.
        </p>
      ))}
    </>
  );
}

function Block({ block, goal }: { block: CellBlock; goal: number | undefined }): JSX.Element {
  const { cells, length } = block;
  const positions = [...cells.map(({ address }) => positionIn(block, address)), length];
  return (
    <section>
      <h3>
        <code>{printable(blockName(block))}</code>
      </h3>
      <p>
        <Said phrase={describeBlock(block)} />
      </p>
      <table aria-label={`Cells of ${printable(blockName(block))}`}>
        <Columns names={["#Cell", "Holds"]} />
        <tbody>
          {cells.map((cell, at) => {
            const [position = 0, next = 0] = positions.slice(at);
            return (
              <tr key={position}>
                <th scope="row" class="number">
                  {figure(position)}
                </th>
                <td>
                  <Said phrase={describeCell(cell)} />
                  {cell.address === goal && <b>. The step is at this goal.</b>}{" "}
                  {next > position + 1 && (
                    <button
                      type="button"
                      class="chip"
                      onClick={() => unfold({ cells: [cell.address + CELL_BYTES] })}
                    >
                      then {count(next - position - 1, "folded cell")}
                    </button>
                  )}
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </section>
  );
}
