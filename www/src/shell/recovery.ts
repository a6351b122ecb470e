/**
 * A page with no offline copy (an embed, or one on plain HTTP) fetches parts of itself as it needs
 * them, and a new release takes those away. The page then reloads into that release, as it stood.
 */

import { batch } from "@preact/signals";
import { carry, reload } from "../features/share/history.ts";
import { run } from "../model/actions.ts";
import { view } from "../model/inspection.ts";
import { manualPlace, narrowPane } from "../model/layout.ts";
import { activeFile, textOf } from "../model/program.ts";
import { phase } from "../model/run.ts";
import { workersLost } from "../runtime/client.ts";

let isRecovering = false;

/** Comes after the first program has been opened. */
export function outliveReleases(): void {
  addEventListener("vite:preloadError", reloadIfOutdated);
  workersLost.subscribe((count) => count > 0 && reloadIfOutdated());
  const place = carry("place", () =>
    isRecovering
      ? {
          view: view.value,
          file: activeFile.value,
          manual: manualPlace.value,
          pane: narrowPane.value,
          hasRun: phase.value !== "idle",
        }
      : undefined,
  );
  if (!place) return;
  batch(() => {
    view.value = place.view;
    manualPlace.value = place.manual;
    narrowPane.value = place.pane;
    if (textOf(place.file) !== undefined) activeFile.value = place.file;
  });
  if (place.hasRun && phase.value === "idle") run({ preview: true });
}

/** A reload is no use, and might never end, unless the host now has another release. */
async function reloadIfOutdated(): Promise<void> {
  const SCRIPT = "script[type=module][src]";
  const response = await fetch(location.href, { cache: "reload" }).catch(() => null);
  if (!response?.ok) return;
  const [, latest] = /<script type="module"[^>]* src="([^"]+)"/.exec(await response.text()) ?? [];
  if (!latest || latest === document.querySelector(SCRIPT)?.getAttribute("src") || isRecovering)
    return;
  isRecovering = true;
  reload();
}
