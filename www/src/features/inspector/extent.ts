/** How much of the heap each of the two pictures starts with. */

import { type Graph, isIndex, isRecord, isReference, type RecordObject } from "./data.ts";
import { type Folding, MOST, ROWS } from "./folding.ts";

export interface Extent {
  readonly budget: number;
  readonly rows: number;
}

/** Without indexes there is room for more: times the budget, slots, and slots that take little room. */
const STRUCTURE = { budget: 2.5, rows: 16, cheapRows: 64 };

/** Calls `read` until it has found the extent that suits this heap. */
export async function readFor(
  withIndexes: boolean,
  { budget }: Folding,
  read: (extent: Extent) => Promise<Graph | undefined>,
): Promise<{ graph: Graph | undefined; extent: Extent }> {
  const attempt = async (extent: Extent) => ({ extent, graph: await read(extent) });
  if (withIndexes) return attempt({ budget, rows: ROWS });

  const most = Math.min(MOST.budget, budget * STRUCTURE.budget);
  let result = await attempt({ budget: most, rows: STRUCTURE.rows });
  if (result.graph && needsMoreRows(result.graph)) {
    result = await attempt({ budget: most, rows: STRUCTURE.cheapRows });
  }
  // The larger budget is for showing a structure whole. Of one that is larger still, less is clearer.
  const { objects = [], foldedRecords = 0 } = result.graph ?? {};
  const isCut =
    foldedRecords > 0 && objects.filter((it) => it.isLiving && !isIndex(it)).length >= most;
  return isCut ? attempt({ ...result.extent, budget }) : result;
}

/** Whether the records that were cut short would take little room whole: they are sparse, or plain arrays. */
function needsMoreRows({ objects }: Graph): boolean {
  const cut = objects
    .filter(isRecord)
    .filter(({ body }) => body.slots.items.filter(({ value }) => value).length < body.fields);
  const isSparse = ({ body }: RecordObject): boolean => body.fields <= STRUCTURE.rows;
  const isPlainArray = ({ body }: RecordObject): boolean =>
    body.fields <= STRUCTURE.cheapRows &&
    body.slots.items.every(({ key, value }) => /^@\d+$/.test(key ?? "") && !isReference(value));
  return cut.some(isSparse) || (cut.length > 0 && cut.every(isPlainArray));
}
