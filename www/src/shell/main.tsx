import "./styles/tokens.css";
import "./styles/base.css";
import { render } from "preact";
import { followWarnings } from "../features/console/Warnings.tsx";
import { startAutosave } from "../features/drafts/autosave.ts";
import { openProgram } from "../features/drafts/open-program.ts";
import { listDrafts } from "../features/drafts/store.ts";
import opening from "../features/examples/shared-index.ten?raw";
import { showCarriedLessons } from "../features/lessons/carried.ts";
import { followPicture } from "../features/picture/follow.ts";
import { followHistory, openEntry } from "../features/share/address.ts";
import { connect, run } from "../model/actions.ts";
import { embedded } from "../model/layout.ts";
import { script } from "../model/program.ts";
import { runtime } from "../runtime/client.ts";
import { compiledModule } from "../runtime/module.ts";
import { App } from "./App.tsx";
import { followWindow } from "./appearance.ts";
import { listenForKeys } from "./keys.ts";
import { keepForOffline } from "./offline.ts";
import { prepareForPrinting } from "./print.ts";
import { outliveReleases } from "./recovery.ts";
import { allowTranslation } from "./translation.ts";

/** The rest of the site is fetched this long after the runtime, so that it never delays a first run. */
const OFFLINE_DELAY_MILLISECONDS = 3000;

/** What this entry of the history holds comes first, then the latest draft, then the opening example. */
function openFirstProgram(): void {
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  if (openEntry(navigation?.type === "back_forward")) return;
  const [draft] = listDrafts();
  if (draft) {
    openProgram(draft.program, { draft });
  } else if (!embedded || location.hash === "") {
    openProgram(script(opening));
    run({ preview: true });
  }
}

function start(): void {
  compiledModule().then(
    () =>
      import.meta.env.PROD && !embedded && setTimeout(keepForOffline, OFFLINE_DELAY_MILLISECONDS),
    // The first run tries again, and reports a failure.
    () => {},
  );
  connect(runtime);
  followPicture();
  followWarnings();
  followWindow();
  startAutosave();
  openFirstProgram();
  outliveReleases();
  showCarriedLessons();
  followHistory();
  listenForKeys();
  prepareForPrinting();
  allowTranslation();
  render(<App />, document.getElementById("app") as HTMLElement);
}

// `index.html` makes its notice an alert if it has found that the page cannot work.
const notice = document.querySelector("#notice:not([role])");
if (notice) start();
notice?.remove();
