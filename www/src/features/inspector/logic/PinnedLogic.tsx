import type { ComponentChild, JSX } from "preact";
import { useState } from "preact/hooks";
import { view } from "../../../model/inspection.ts";
import type { LogicState } from "../data.ts";
import type { Finding } from "../finding.ts";
import { Said } from "../phrase.tsx";
import { LogicDiagram } from "./LogicDiagram.tsx";
import { LogicText } from "./LogicText.tsx";
import { headline } from "./words.ts";

interface Props {
  readonly state: LogicState;
  /** The still copy, if it was Bytes that was pinned. */
  readonly copy: ComponentChild;
}

/** A query or a database as it was when it was pinned. */
export function PinnedLogic({ state, copy }: Props): JSX.Element {
  const [described, setDescribed] = useState<Finding>();
  const isText = view.value === "text";
  return (
    <div class="pinned-view">
      <div class="heap-caption">
        <p>
          <Said phrase={(!isText && described?.note?.words) || headline(state)} />
        </p>
      </div>
      {copy ||
        (isText ? (
          // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it.
          <div class="sheet logic-text" tabIndex={0}>
            <fieldset disabled>
              <LogicText state={state} />
            </fieldset>
          </div>
        ) : (
          <LogicDiagram state={state} isPinned onDescribe={setDescribed} />
        ))}
    </div>
  );
}
