import { zipSync } from "fflate";
import type { Program, SourceFile } from "../../model/program.ts";

/** Hands the user a file to save. */
export function download(
  name: string,
  contents: BlobPart,
  type = "application/octet-stream",
): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([contents], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function downloadFile({ name, text }: SourceFile): void {
  download(name.slice(name.lastIndexOf("/") + 1), text);
}

/** One file as it is, or several in an archive. */
export function downloadProgram({ files }: Program): void {
  if (files.length === 1 && files[0]) {
    downloadFile(files[0]);
    return;
  }
  const entries = files.map(({ name, text }) => [
    archivePath(name),
    new TextEncoder().encode(text),
  ]);
  download("program.zip", zipSync(Object.fromEntries(entries)), "application/zip");
}

/** A name from a stranger's link must not lead out of the folder that it is unpacked in. */
function archivePath(name: string): string {
  return name
    .split(/[/\\]/)
    .map((part) => (["", ".", ".."].includes(part) ? "_" : part))
    .join("/");
}
