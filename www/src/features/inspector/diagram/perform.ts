import type { Graph } from "../data.ts";
import {
  fold,
  foldAgain,
  open,
  showEarlier,
  showLater,
  showMoreRecords,
  showMoreVariables,
} from "../folding.ts";
import { reveal } from "../source.ts";
import type { Action } from "./card.ts";

/** Does what a cell of the live Diagram offers. */
export function perform(action: Action, graph: Graph): void {
  if (action.kind === "open") open(action.id);
  else if (action.kind === "earlier") showEarlier(action.id, action.from, action.end);
  else if (action.kind === "later") showLater(action.id, action.from, action.end);
  else if (action.kind === "records") showMoreRecords(graph);
  else if (action.kind === "variables") showMoreVariables();
  else if (action.kind === "calls") fold({ calls: true });
  else if (action.kind === "source") reveal(action.place);
  else foldAgain();
}
