import type { Comparison, ObjectId } from "../../../../../web/pkg/ten.js";
import { handle } from "../../../runtime/serve.ts";
import { session } from "../../../runtime/session.ts";

declare module "../../../runtime/protocol.ts" {
  interface Requests {
    /** `id` is a record, or an index for all its living records. Undefined for anything else. */
    compare(query: { readonly id: ObjectId }): Comparison | undefined;
  }
}

handle("compare", ({ id }) => session.machine.compare(id));
