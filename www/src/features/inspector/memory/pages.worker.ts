import type { ObjectId, PageMap, Window } from "../../../../../web/pkg/ten.js";
import { handle } from "../../../runtime/serve.ts";
import { session } from "../../../runtime/session.ts";

declare module "../../../runtime/protocol.ts" {
  interface Requests {
    /** `sought` is an object whose cells are to be pointed out. */
    pages(query: Window & { readonly sought: ObjectId | undefined }): PageMap | undefined;
  }
}

handle("pages", ({ from, count, sought }) => session.machine.pages(from, count, sought));
