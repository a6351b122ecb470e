import {
  ExternalLink,
  FolderClock,
  Monitor,
  Moon,
  Play,
  Presentation,
  Settings2,
  Square,
  Sun,
} from "lucide-preact";
import type { JSX } from "preact";
import { DraftList } from "../features/drafts/DraftList.tsx";
import { currentShared } from "../features/share/address.ts";
import { pageAddress } from "../features/share/history.ts";
import { ShareButton } from "../features/share/ShareButton.tsx";
import { run, stop } from "../model/actions.ts";
import { embedded, manualPlace, narrow } from "../model/layout.ts";
import { encodeLink } from "../model/link.ts";
import { busy, timeIsMoving } from "../model/run.ts";
import { changeSettings, type Settings, settings } from "../model/settings.ts";
import { Menu, MenuItem } from "../ui/Menu.tsx";
import { Navigation, PaneButtons } from "./Navigation.tsx";

const MODIFIER = /Mac|iPhone|iPad/.test(navigator.userAgent) ? "⌘" : "Ctrl";

const THEMES: readonly [Settings["theme"], string, JSX.Element][] = [
  ["system", "Same as the system", <Monitor key="system" />],
  ["light", "Light", <Sun key="light" />],
  ["dark", "Dark", <Moon key="dark" />],
];

export function Header(): JSX.Element {
  return (
    <header class="header">
      <h1 class="brand">
        <img src="icon.svg" alt="" />
        <span class="brand-name">
          Ten <span>playground</span>
        </span>
      </h1>
      <RunButtons />
      {!narrow.value && !embedded && <Navigation />}
      <span class="spacer" />
      {embedded ? <EmbedTools /> : <Tools />}
    </header>
  );
}

/** Runs the program where its output can be seen. */
export function runInView(): void {
  if (narrow.value) manualPlace.value = null;
  run();
}

function RunButtons(): JSX.Element {
  return (
    <div class="run-buttons">
      <button
        type="button"
        class="button primary"
        title={`Run (${MODIFIER}+Enter)`}
        aria-keyshortcuts="Control+Enter Meta+Enter"
        onClick={runInView}
      >
        <Play fill="currentColor" />
        Run
      </button>
      {/* Not `disabled`, which would drop the keyboard's focus when the program ends. */}
      <button
        type="button"
        class="button"
        title={`Stop (${MODIFIER}+.)`}
        aria-disabled={!busy.value && !timeIsMoving.value}
        onClick={stop}
      >
        <Square fill="currentColor" />
        <span class={embedded ? "label-if-room" : undefined}>Stop</span>
      </button>
    </div>
  );
}

function Tools(): JSX.Element {
  const { theme, presentation } = settings.value;
  return (
    <>
      <Menu label="Drafts" icon={<FolderClock />}>
        <DraftList />
      </Menu>
      <ShareButton />
      <Menu label="Appearance" icon={<Settings2 />} iconOnly>
        <p class="menu-heading">Theme</p>
        {THEMES.map(([name, label, icon]) => (
          <MenuItem
            key={name}
            icon={icon}
            label={label}
            pressed={theme === name}
            onSelect={() => changeSettings({ theme: name })}
          />
        ))}
        <hr />
        <MenuItem
          icon={<Presentation />}
          label="Presentation size"
          pressed={presentation}
          onSelect={() => changeSettings({ presentation: !presentation })}
        />
      </Menu>
    </>
  );
}

function EmbedTools(): JSX.Element {
  return (
    <>
      {narrow.value && <PaneButtons />}
      <a
        class="button quiet"
        href={pageAddress() + location.hash}
        target="_blank"
        rel="noopener"
        title="Open in the playground"
        onClick={(event) => {
          // Whatever the reader has changed goes along.
          event.currentTarget.href = `${pageAddress()}#${encodeLink(currentShared())}`;
        }}
      >
        <ExternalLink />
        <span class="label-if-room">Open in the playground</span>
      </a>
    </>
  );
}
