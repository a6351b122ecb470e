import { isLesson, programFiles } from "../../model/lesson-files.ts";
import { currentProgram, type Program, type SourceFile } from "../../model/program.ts";
import { ranProgram } from "../../model/run.ts";
import { writeArchive } from "./archive.ts";
import { isPicture, withProgram } from "./pictures.ts";

/** Hands the user a file to save. `open.ts` opens every kind of them again. */
export async function download(
  name: string,
  contents: BlobPart,
  type = "application/octet-stream",
): Promise<void> {
  let file = new Blob([contents], { type });
  if (isPicture(name) && type.startsWith("image/")) {
    const program = ranProgram.value ?? currentProgram();
    // A picture of a lesson must not give its solution away.
    const files = isLesson(program.files) ? programFiles(program.files) : program.files;
    file = await withProgram(file, { ...program, files });
  }
  const link = document.createElement("a");
  link.href = URL.createObjectURL(file);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function downloadFile({ name, text }: SourceFile): void {
  download(name.slice(name.lastIndexOf("/") + 1), text);
}

/** One file as it is, or several in an archive. */
export function downloadProgram(program: Program): void {
  const [first, second] = program.files;
  if (first && !second) downloadFile(first);
  else download("program.zip", writeArchive(program), "application/zip");
}
