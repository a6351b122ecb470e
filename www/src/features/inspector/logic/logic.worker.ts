import type { LogicFolding, LogicState, ObjectId } from "../../../../../web/pkg/ten.js";
import { handle } from "../../../runtime/serve.ts";
import { session } from "../../../runtime/session.ts";

declare module "../../../runtime/protocol.ts" {
  interface Requests {
    /** Undefined unless `id` is a Prolog database, a query or a query's iterator. */
    logic(query: { readonly id: ObjectId; readonly folding: LogicFolding }): LogicState | undefined;
  }
}

handle("logic", ({ id, folding }) => session.machine.logic(id, folding));
