import type { Comparison, ObjectId } from "../../../../web/pkg/ten.js";
import { handle } from "../../worker/serve.ts";
import { session } from "../../worker/session.ts";

declare module "../../worker/protocol.ts" {
  interface Requests {
    /** `id` is a record, or an index for all its living records. Undefined for anything else. */
    compare(query: { readonly id: ObjectId }): Comparison | undefined;
  }
}

handle("compare", ({ id }) => session.machine.compare(id));
