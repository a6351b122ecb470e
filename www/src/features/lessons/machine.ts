/** A machine of the lessons' own, so that the heap on the page is never disturbed. */

import { filesByPath } from "../../../../web/js/files.ts";
import { Machine } from "../../../../web/pkg/ten.js";
import { CHECK_HEAP_BYTES } from "./limits.ts";

export function withMachine<Result>(
  textAt: (path: string) => string | undefined,
  work: (machine: Machine) => Result,
): Result {
  const machine = new Machine(filesByPath(textAt), CHECK_HEAP_BYTES, 0n, true);
  try {
    return work(machine);
  } finally {
    machine.free();
  }
}
