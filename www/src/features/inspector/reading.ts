/** Keeps what a view shows up to date with the heap. */

import { useEffect, useMemo, useState } from "preact/hooks";
import { heapVersion } from "../../model/inspection.ts";
import { WorkerGone } from "../../model/run-protocol.ts";

export interface Reading<Answer> {
  /** The latest answer, which stays while the next is on its way. */
  readonly answer?: Answer | undefined;
  readonly problem?: string;
  readonly arrived: boolean;
}

type Read<Answer> = () => Promise<Answer | undefined>;

/** Makes one read at a time, so that dragging the slider piles up no work: only the latest waits. */
export function reader<Answer>(
  deliver: (reading: Reading<Answer>) => void,
): (read: Read<Answer>) => Promise<void> {
  let waiting: Read<Answer> | undefined;
  let busy = false;
  return async (read) => {
    waiting = read;
    if (busy) return;
    busy = true;
    while (waiting) {
      const next = waiting;
      waiting = undefined;
      deliver(await attempt(next));
    }
    busy = false;
  };
}

/** Calls `read` now, and again when the heap or any of `inputs` changes. */
export function useReading<Answer>(
  read: Read<Answer>,
  inputs: readonly unknown[],
): Reading<Answer> {
  const [reading, setReading] = useState<Reading<Answer>>({ arrived: false });
  const ask = useMemo(() => reader(setReading), []);
  useEffect(() => void ask(read), [heapVersion.value, ...inputs]);
  return reading;
}

async function attempt<Answer>(read: Read<Answer>): Promise<Reading<Answer>> {
  try {
    return { answer: await read(), arrived: true };
  } catch (error) {
    if (error instanceof WorkerGone) return { arrived: true };
    return { problem: error instanceof Error ? error.message : String(error), arrived: true };
  }
}
