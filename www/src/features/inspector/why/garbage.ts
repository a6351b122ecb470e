/** Chooses the dead records that stay in the picture, faded, until they are collected. */

import { runState } from "../../../model/run.ts";
import { runtime } from "../../../runtime/client.ts";
import { type Graph, isRecord, type ObjectId } from "../data.ts";

const MOST_SHOWN = 8;
const MOST_REMEMBERED = 256;

/** The records that have been drawn alive, the latest first. They stay in preference to others. */
let seenAlive: ObjectId[] = [];

/** The end of a plain Run shows only what the program has kept. */
export async function readGarbage(): Promise<ObjectId[]> {
  if (runState().moment === null) {
    seenAlive = [];
    return [];
  }
  return runtime.request("garbage", { preferred: seenAlive, count: MOST_SHOWN });
}

export function rememberLiving({ objects }: Graph): void {
  const living = objects.filter((object) => isRecord(object) && object.isLiving);
  seenAlive = [...new Set([...living.map(({ id }) => id), ...seenAlive])].slice(0, MOST_REMEMBERED);
}
