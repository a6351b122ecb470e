import { Fragment, type JSX } from "preact";
import type { CallStack, ObjectId, StackFrame } from "../data.ts";
import { count, printable } from "../format.ts";
import { Value } from "../parts/Chip.tsx";
import { marksOf } from "../parts/marks.ts";
import { SourceLink } from "../SourceLink.tsx";
import { tag } from "../tags.ts";

interface Props {
  readonly stack: CallStack;
  readonly onChoose: (id: ObjectId) => void;
}

/** The calls in progress, the innermost first, each with its part of the value stack. */
export function Frames({ stack: { frames }, onChoose }: Props): JSX.Element {
  return (
    <section class="frames scrolls">
      <h2>
        Call frames <small>with the value stack, top first</small>
      </h2>
      {frames.length === 0 && (
        <p class="muted">No call is in progress. Step through the program to watch the stack.</p>
      )}
      {frames.toReversed().map((frame, at, all) => {
        const skipped = frame.depth - (all[at + 1]?.depth ?? frame.depth) - 1;
        return (
          <Fragment key={frame.depth}>
            <Frame frame={frame} onChoose={onChoose} />
            {skipped > 0 && <p class="muted">{count(skipped, "more call")} folded away</p>}
          </Fragment>
        );
      })}
    </section>
  );
}

function Frame({
  frame,
  onChoose,
}: {
  frame: StackFrame;
  onChoose: Props["onChoose"];
}): JSX.Element {
  const { depth, place, slots } = frame;
  const hidden = slots.total - slots.items.length;
  const rows = slots.items.map(({ name, value }, at) => (
    <tr key={slots.from + at} class={name && marksOf(tag.variable(name, depth))}>
      <th scope="row" class="muted">
        <code>s{slots.from + at}</code>
      </th>
      <td>{name && <code>{printable(name)}</code>}</td>
      <td>
        <Value value={value} />
      </td>
    </tr>
  ));
  return (
    <table class="call">
      <caption>
        <b translate={false}>{printable(frame.function.name)}</b> <SourceLink place={place} />{" "}
        <button type="button" class="source-link" onClick={() => onChoose(frame.function.id)}>
          code
        </button>
        {hidden > 0 && <span class="muted"> {count(hidden, "slot")} folded away</span>}
      </caption>
      <tbody>{rows.reverse()}</tbody>
    </table>
  );
}
