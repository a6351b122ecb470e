import "./styles/tokens.css";
import "./styles/base.css";
import { render } from "preact";
import { startAutosave } from "../features/drafts/autosave.ts";
import { openProgram } from "../features/drafts/open-program.ts";
import { findDraft, listDrafts } from "../features/drafts/store.ts";
import opening from "../features/examples/shared-index.ten?raw";
import { showCarriedLessons } from "../features/lessons/carried.ts";
import { openAddress } from "../features/share/address.ts";
import { tabMemory } from "../features/share/history.ts";
import { connect, run, stop } from "../model/actions.ts";
import { embedded } from "../model/layout.ts";
import { script } from "../model/program.ts";
import { runtime } from "../runtime/client.ts";
import { compiledModule } from "../runtime/module.ts";
import { App } from "./App.tsx";
import { followWindow } from "./appearance.ts";
import { runInView } from "./Header.tsx";
import { keepForOffline } from "./offline.ts";

/** The rest of the site is fetched this long after the runtime, so that it never delays a first run. */
const OFFLINE_DELAY_MILLISECONDS = 3000;

/** A link comes first, then this tab's draft, then the latest from any tab, then the opening example. */
function openFirstProgram(): void {
  if (openAddress()) return;
  const draft = embedded ? undefined : (findDraft(tabMemory().draft ?? "") ?? listDrafts()[0]);
  if (draft) {
    openProgram(draft.program, { draft });
  } else if (!embedded || location.hash === "") {
    openProgram(script(opening));
    run({ preview: true });
  }
}

function onShortcut(event: KeyboardEvent): void {
  const command = { Enter: runInView, ".": stop }[event.key];
  if (!command || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  command();
}

compiledModule().then(
  () => import.meta.env.PROD && !embedded && setTimeout(keepForOffline, OFFLINE_DELAY_MILLISECONDS),
  // The first run tries again, and reports a failure.
  () => {},
);
connect(runtime);
followWindow();
openFirstProgram();
startAutosave();
showCarriedLessons();
addEventListener("hashchange", openAddress);
addEventListener("keydown", onShortcut);
render(<App />, document.getElementById("app") as HTMLElement);
