/** Adding, renaming and removing the program's files. */

import { batch } from "@preact/signals";
import { breakpoints } from "../../model/inspection.ts";
import { shownFiles } from "../../model/lesson-files.ts";
import { FILE_COUNT, FILE_NAME_LENGTH } from "../../model/limits.ts";
import { showProblem, showToast } from "../../model/messages.ts";
import { activeFile, files, isData, type SourceFile, textOf } from "../../model/program.ts";

export const TOO_MANY_FILES = `A program can have at most ${FILE_COUNT} files.`;

export function setText(name: string, text: string): void {
  files.value = files.value.map((file) => (file.name === name ? { name, text } : file));
}

/** Adds a file and shows it. If its name is taken it gets a number. Gives false if there is no room. */
export function addFile({ name: wanted, text }: SourceFile): boolean {
  if (files.value.length >= FILE_COUNT) {
    showProblem("file", TOO_MANY_FILES);
    return false;
  }
  let name = wanted;
  for (let number = 2; textOf(name) !== undefined; number++) {
    name = wanted.replace(/(\.\w+)?$/, `${number}$1`);
  }
  batch(() => {
    files.value = [...files.value, { name, text }];
    activeFile.value = name;
  });
  return true;
}

/** Gives the reason if the name will not do. A name without a module's extension gets `.ten`. */
export function renameFile(oldName: string, typed: string): string | null {
  const trimmed = typed.trim();
  const name = trimmed.endsWith(".ten") || isData(trimmed) ? trimmed : `${trimmed}.ten`;
  if (trimmed === oldName || name === oldName) return null;
  if (trimmed === "") return "A file needs a name.";
  if (name.length > FILE_NAME_LENGTH)
    return `A name can have at most ${FILE_NAME_LENGTH} characters.`;
  if (name.split("/").some((part) => ["", ".", "..", "~"].includes(part))) {
    return "No part of a file's path can be empty, “.”, “..” or “~”.";
  }
  if (textOf(name) !== undefined) return `There is already a file called ${name}.`;
  batch(() => {
    files.value = files.value.map((file) => (file.name === oldName ? { ...file, name } : file));
    breakpoints.value = breakpoints.value.map((point) =>
      point.file === oldName ? { ...point, file: name } : point,
    );
    activeFile.value = name;
  });
  return null;
}

export function removeFile(removed: SourceFile): void {
  const rest = files.value.filter((file) => file.name !== removed.name);
  const [first] = shownFiles(rest);
  if (!first) return;
  batch(() => {
    files.value = [first, ...rest.filter((file) => file !== first)];
    breakpoints.value = breakpoints.value.filter(({ file }) => file !== removed.name);
    activeFile.value = first.name;
  });
  showToast({
    text: `Removed ${removed.name}.`,
    action: { label: "Undo", perform: () => addFile(removed) },
  });
}

/** Moves a file to the front, where it is the script that runs. */
export function makeScript(chosen: SourceFile): void {
  files.value = [chosen, ...files.value.filter((file) => file.name !== chosen.name)];
}
