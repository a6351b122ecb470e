import {
  Download,
  Ellipsis,
  FileArchive,
  FilePlus,
  FolderOpen,
  Pencil,
  Play,
  Plus,
  Trash2,
  WandSparkles,
} from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { embedded } from "../../model/layout.ts";
import { shownFiles } from "../../model/lesson-files.ts";
import { dismissBanner, showProblem } from "../../model/messages.ts";
import { activeFile, currentProgram, files, isData } from "../../model/program.ts";
import { MaximiseButton } from "../../ui/MaximiseButton.tsx";
import { Menu, MenuItem } from "../../ui/Menu.tsx";
import { Tabs } from "../../ui/Tabs.tsx";
import { focusEditor, formatFile } from "../editor/Editor.tsx";
import { downloadFile, downloadProgram } from "./download.ts";
import { addFile, makeScript, removeFile, renameFile } from "./edit.ts";
import { openFiles } from "./open.ts";

/** The program's files as tabs, and what can be done with them. */
export function FileBar(): JSX.Element | null {
  const [renaming, setRenaming] = useState(false);
  const picker = useRef<HTMLInputElement>(null);
  const adding = useRef(false);
  const all = shownFiles(files.value);
  const file = all.find(({ name }) => name === activeFile.value);
  if (!file || (embedded && all.length === 1)) return null;

  function pick(add: boolean): void {
    adding.current = add;
    picker.current?.click();
  }

  const tabs = all.map(({ name }, index) => ({
    id: name,
    label: (
      <>
        {index === 0 && all.length > 1 && <Play class="script-mark" />}
        <span class="file-name" translate={false}>
          {name}
        </span>
      </>
    ),
  }));

  return (
    <div class="bar file-bar">
      {renaming ? (
        <NameField name={file.name} onDone={() => setRenaming(false)} />
      ) : (
        <Tabs
          label="Files"
          tabs={tabs}
          selected={file.name}
          onSelect={(name) => {
            activeFile.value = name;
          }}
        />
      )}
      {!embedded && (
        <>
          <button
            type="button"
            class="button quiet icon"
            aria-label="New file"
            title="New file"
            onClick={() => setRenaming(addFile({ name: "module.ten", text: "" }))}
          >
            <Plus />
          </button>
          <span class="spacer" />
          <Menu label="File" icon={<Ellipsis />} iconOnly>
            <MenuItem icon={<FolderOpen />} label="Open files…" onSelect={() => pick(false)} />
            <MenuItem
              icon={<FilePlus />}
              label="Add files as modules…"
              onSelect={() => pick(true)}
            />
            <MenuItem
              icon={<Download />}
              label={`Download ${file.name}`}
              onSelect={() => downloadFile(file)}
            />
            {all.length > 1 && (
              <MenuItem
                icon={<FileArchive />}
                label="Download all as a zip"
                onSelect={() => downloadProgram(currentProgram())}
              />
            )}
            <hr />
            {!isData(file.name) && (
              <MenuItem icon={<WandSparkles />} label="Format" onSelect={formatFile} />
            )}
            <MenuItem icon={<Pencil />} label="Rename" onSelect={() => setRenaming(true)} />
            {file !== all[0] && (
              <MenuItem
                icon={<Play />}
                label="Make this the main file"
                onSelect={() => makeScript(file)}
              />
            )}
            {all.length > 1 && (
              <MenuItem icon={<Trash2 />} label="Remove" onSelect={() => removeFile(file)} />
            )}
          </Menu>
          {/* With `accept`, iOS would grey out files of a kind that it does not know, such as `.ten`. */}
          <input
            ref={picker}
            type="file"
            multiple
            hidden
            onChange={({ currentTarget }) => {
              openFiles([...(currentTarget.files ?? [])], adding.current);
              adding.current = false;
              currentTarget.value = "";
            }}
          />
          <MaximiseButton pane="editor" />
        </>
      )}
    </div>
  );
}

function NameField({ name, onDone }: { name: string; onDone(): void }): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  const [typed, setTyped] = useState(name);
  const ended = useRef(false);

  useLayoutEffect(() => {
    field.current?.focus();
    field.current?.setSelectionRange(0, name.replace(/\.\w+$/, "").length);
  }, [name]);

  function end(newName: string): boolean {
    if (ended.current) return true;
    const refusal = renameFile(name, newName);
    if (refusal) {
      showProblem("file", refusal);
      return false;
    }
    ended.current = true;
    dismissBanner("file");
    onDone();
    return true;
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== "Enter" && event.key !== "Escape") return;
    event.preventDefault();
    if (end(event.key === "Enter" ? typed : name)) focusEditor();
  }

  return (
    <input
      ref={field}
      class="field"
      aria-label="File name"
      autocapitalize="off"
      spellcheck={false}
      value={typed}
      onInput={(event) => setTyped(event.currentTarget.value)}
      onKeyDown={onKeyDown}
      onBlur={() => end(typed)}
    />
  );
}
