import { Download, FilePlus, Trash2, Upload } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { isAttempt, isLesson, TEXT_FILE } from "../../model/lesson-files.ts";
import { showToast } from "../../model/messages.ts";
import { type Program, script, textOf } from "../../model/program.ts";
import { MenuItem } from "../../ui/Menu.tsx";
import { openBackup } from "../files/open.ts";
import { currentDraft, saveEdits } from "./autosave.ts";
import { exportBackup } from "./backup.ts";
import { openProgram } from "./open-program.ts";
import { checkPersistence, isPersistent, RISK } from "./persistence.ts";
import { type Draft, deleteDraft, findDraft, listDrafts, saveDraft } from "./store.ts";

export function DraftList(): JSX.Element {
  const [drafts, setDrafts] = useState(() => {
    saveEdits();
    checkPersistence();
    return listDrafts();
  });

  function open(id: string): void {
    saveEdits();
    const draft = findDraft(id);
    if (draft) openProgram(draft.program, { draft });
  }

  function remove(draft: Draft, button: HTMLElement): void {
    button.closest<HTMLElement>(".popover")?.focus();
    deleteDraft(draft.id);
    setDrafts(listDrafts());
    showToast({
      text: "Draft deleted.",
      action: { label: "Undo", perform: () => saveDraft(draft) },
    });
  }

  return (
    <>
      <MenuItem icon={<FilePlus />} label="New program" onSelect={() => openProgram(script(""))} />
      <MenuItem icon={<Download />} label="Export drafts and progress" onSelect={exportBackup} />
      <MenuItem icon={<Upload />} label="Import drafts and progress…" onSelect={pickBackup} />
      {!isPersistent.value && drafts.length > 0 && (
        <p class="menu-note">{RISK} Export them to be safe.</p>
      )}
      <hr />
      {drafts.length === 0 && (
        <p class="menu-note">Whatever you edit is saved here, in this browser.</p>
      )}
      {drafts.map((draft) => {
        const isOpen = draft.id === currentDraft.value?.id;
        const title = titleOf(draft.program);
        return (
          <div class="menu-row" key={draft.id}>
            <MenuItem
              label={<span translate={false}>{title}</span>}
              detail={describe(draft, isOpen)}
              onSelect={() => open(draft.id)}
            />
            <button
              type="button"
              class="button quiet icon"
              aria-label={`Delete the draft ${title}`}
              title={isOpen ? "This draft is open" : "Delete"}
              disabled={isOpen}
              onClick={(event) => remove(draft, event.currentTarget)}
            >
              <Trash2 />
            </button>
          </div>
        );
      })}
    </>
  );
}

function pickBackup(): void {
  const picker = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  picker.onchange = picker.oncancel = () => {
    if (picker.files?.[0]) openBackup(picker.files[0]);
    picker.remove();
  };
  // Safari forgets a picker that is not in the page.
  document.body.appendChild(picker).click();
}

/** A lesson's title, or the script's first line of text, which is often a comment that says what it is. */
function titleOf({ files }: Program): string {
  const title = isLesson(files) && textOf(TEXT_FILE, files)?.match(/^# +(.{1,80})/mu)?.[1];
  if (title) return `${isAttempt(files) ? "Answer" : "Lesson"}: ${title}`;
  return files[0]?.text.match(/[^\s`|].{0,79}/u)?.[0] ?? "Empty program";
}

function describe({ savedAt, program: { files } }: Draft, isOpen: boolean): string {
  const time = new Date(savedAt).toLocaleString(undefined, {
    dateStyle: "medium",
    timeStyle: "short",
  });
  const lines = files.reduce((sum, { text }) => sum + text.trimEnd().split("\n").length, 0);
  const size =
    files.length > 1 ? `${files.length} files` : `${lines} ${lines === 1 ? "line" : "lines"}`;
  return [isOpen ? "Open now" : time, size].join(" · ");
}
