/** Answers the heap views, about the step that is shown or else the run's own heap. */

import type {
  CallStack,
  FunctionSummary,
  Graph,
  HeapObject,
  IndexMap,
  IndexSummary,
  Listing,
  Lookup,
  MemoryReport,
  ObjectBytes,
  ObjectId,
  Paged,
} from "../../../../web/pkg/ten.js";
import { handle, notify } from "../../runtime/serve.ts";
import { session } from "../../runtime/session.ts";

/** Which items of a list to give. */
export interface Window {
  readonly from: number;
  readonly count: number;
}

export interface GraphQuery {
  /** The most objects to give, not counting indexes and what `unfold` adds. */
  readonly budget: number;
  /** The most slots or captures to give of each. */
  readonly rows: number;
  /** Whether to go into closures and fibers. */
  readonly closures: boolean;
  readonly prelude: boolean;
  /** Objects to give whatever the budget, each with a window of its rows and what those lead to. */
  readonly unfold: readonly (Window & { readonly id: ObjectId })[];
}

type About = { readonly id: ObjectId };

// Each answer is undefined if `id` names no such object at this step.
declare module "../../runtime/protocol.ts" {
  interface Requests {
    graph(query: GraphQuery): Graph | undefined;
    /** For an index, this gives its keys and `refs` by slot. */
    object(query: About & Window): HeapObject | undefined;
    /** The living indexes: the program's in the order of making, then the prelude's that are in use. */
    indexes(query: Window): Paged<IndexSummary> | undefined;
    indexMap(query: About & Window): IndexMap | undefined;
    /** `key` is as a person would type it: `.x`, `x`, `@3`, `1.5`, `nil`. Rejects what is no key, saying why. */
    lookup(query: About & { readonly key: string }): Lookup | undefined;
    /** The window is of the fields of each array that the object has. */
    bytes(query: About & Window): ObjectBytes | undefined;
    /** `count` bounds the lists of constructors and indexes. */
    memory(query: { readonly count: number }): MemoryReport | undefined;
    functions(query: Window): Paged<FunctionSummary> | undefined;
    listing(query: About & Window): Listing | undefined;
    callStack(nothing: null): CallStack | undefined;
    /** Collects the heap that is shown, and sends `heapChanged`. Moving to another step undoes it. */
    collect(nothing: null): { readonly bytes: number; readonly objects: number } | undefined;
  }
}

handle("graph", ({ budget, rows, closures, prelude, unfold }) => {
  const windows = Float64Array.from(unfold.flatMap(({ id, from, count }) => [id, from, count]));
  return session.machine.graph(budget, rows, closures, prelude, windows);
});
handle("object", ({ id, from, count }) => session.machine.object(id, from, count));
handle("indexes", ({ from, count }) => session.machine.indexes(from, count));
handle("indexMap", ({ id, from, count }) => session.machine.indexMap(id, from, count));
handle("lookup", ({ id, key }) => session.machine.lookup(id, key));
handle("bytes", ({ id, from, count }) => session.machine.bytes(id, from, count));
handle("memory", ({ count }) => session.machine.memoryReport(count));
handle("functions", ({ from, count }) => session.machine.functions(from, count));
handle("listing", ({ id, from, count }) => session.machine.listing(id, from, count));
handle("callStack", () => session.machine.callStack());
handle("collect", () => {
  const freed = session.machine.collectShown();
  notify("heapChanged", null);
  return freed && { bytes: freed[0], objects: freed[1] };
});
