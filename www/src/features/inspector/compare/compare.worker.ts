import type { Comparison, LookupTimes, ObjectId } from "../../../../../web/pkg/ten.js";
import { handle } from "../../../runtime/serve.ts";
import { session } from "../../../runtime/session.ts";

declare module "../../../runtime/protocol.ts" {
  interface Requests {
    /** `id` is a record, or an index for all its living records. Undefined for anything else. */
    compare(query: { readonly id: ObjectId }): Comparison | undefined;
    /** `key` is a position among the comparison's keys. It takes about a third of a second. */
    timeLookups(query: { readonly id: ObjectId; readonly key: number }): LookupTimes | undefined;
  }
}

handle("compare", ({ id }) => session.machine.compare(id));
handle("timeLookups", ({ id, key }) => session.machine.timeLookups(id, key));
