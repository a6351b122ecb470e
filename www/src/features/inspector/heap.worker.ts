/** Answers the heap views, about the step that is shown or else the run's own heap. */

import type {
  CallStack,
  Freed,
  FunctionSummary,
  Graph,
  GraphQuery,
  HeapObject,
  IndexMap,
  IndexSummary,
  Listing,
  Lookup,
  MemoryReport,
  ObjectBytes,
  ObjectId,
  Paged,
  Window,
} from "../../../../web/pkg/ten.js";
import { handle, notify } from "../../runtime/serve.ts";
import { session } from "../../runtime/session.ts";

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
    collect(nothing: null): Freed;
  }
}

handle("graph", (query) => session.machine.graph(query));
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
  return freed;
});
