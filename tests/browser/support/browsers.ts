import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The program that the environment variable `setting` names, or else the first of `names` on the PATH. */
export function findProgram(setting: string, names: string[]): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env[setting] ?? candidates.find((path) => existsSync(path));
  if (!found)
    throw new Error(
      `Found none of ${names.join(", ")} on the PATH. Install one, or set ${setting}.`,
    );
  return found;
}
