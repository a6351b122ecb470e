import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "./playground.ts";

const command =
  process.env.TEN_COMMAND ?? fileURLToPath(new URL("../../../target/debug/ten", import.meta.url));

/** The final heap of `source`, from the native `ten` command. `./dev test site` builds that. */
export function nativeHeap(source) {
  const folder = mkdtempSync(join(tmpdir(), "ten-"));
  try {
    writeFileSync(join(folder, "main.ten"), source);
    const output = execFileSync(command, ["--heap-json", "main.ten"], { cwd: folder });
    return JSON.parse(`${output}`.trimEnd().split("\n").at(-1));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function openView({ heap }, name) {
  await heap.getByRole("tab", { name, exact: true }).click();
  await expect(heap.getByRole("tabpanel", { name, exact: true })).toBeVisible();
}

/** A record, an index or another object in the Diagram. */
export const card = ({ heap }, name) => heap.getByRole("group", { name, exact: true }).first();

export const caption = ({ heap }) => heap.locator(".heap-caption");

/** The text of each cell in the body of a table. */
export const rowsOf = ({ heap }, name) =>
  heap
    .getByRole("table", { name, exact: true })
    .locator("tbody tr")
    .evaluateAll((rows) =>
      rows.map((row) => [...row.cells].map((cell) => cell.textContent.trim())),
    );
