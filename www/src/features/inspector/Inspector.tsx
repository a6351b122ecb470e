import "./inspector.css";
import type { JSX } from "preact";
import { heapVersion, view } from "../../model/inspection.ts";
import { failure, runStatus } from "../../model/run.ts";
import { MaximiseButton } from "../../ui/MaximiseButton.tsx";
import { Tabs } from "../../ui/Tabs.tsx";
import { NOTHING_RAN } from "./Answered.tsx";
import { PinButton } from "./pin/PinButton.tsx";
import { VIEWS } from "./views.ts";

/** Everything inside the Heap region. */
export function Inspector(): JSX.Element {
  const { id, label, Component } = VIEWS.find(({ id }) => id === view.value) ?? VIEWS[0];
  const excuse = whyNoHeap();
  return (
    <>
      <div class="bar heap-tabs">
        <Tabs
          label="Views"
          tabs={VIEWS}
          selected={id}
          onSelect={(chosen) => {
            view.value = chosen;
          }}
        />
        <span class="spacer" />
        <PinButton hasHeap={!excuse} />
        <MaximiseButton pane="heap" />
      </div>
      <div class="heap-view" role="tabpanel" aria-label={label}>
        {excuse ? <p class="empty">{excuse}</p> : <Component />}
      </div>
    </>
  );
}

function whyNoHeap(): string | undefined {
  if (heapVersion.value === 0) return NOTHING_RAN;
  if (runStatus.value === "failed" && failure.value?.isBeforeStart)
    return "The program did not compile, so nothing ran. Output says why.";
}
