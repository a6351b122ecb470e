import "./inspector.css";
import type { JSX } from "preact";
import { heapVersion, view } from "../state/inspection.ts";
import { Tabs } from "../ui/Tabs.tsx";
import { NOTHING_RAN } from "./Answered.tsx";
import { VIEWS } from "./views.ts";

/** Everything inside the Heap region. */
export function Inspector(): JSX.Element {
  const { id, label, Component } = VIEWS.find(({ id }) => id === view.value) ?? VIEWS[0];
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
      </div>
      <div class="heap-view" role="tabpanel" aria-label={label}>
        {heapVersion.value > 0 ? <Component /> : <p class="empty">{NOTHING_RAN}</p>}
      </div>
    </>
  );
}
