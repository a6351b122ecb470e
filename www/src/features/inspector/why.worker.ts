/** Answers "why?" about the step that is shown, or else about the run's own heap. */

import type {
  FieldAccess,
  KeepingPath,
  Machine,
  ObjectId,
  Paged,
  VariableValue,
} from "../../../../web/pkg/ten.js";
import { byteOffset } from "../../runtime/offsets.ts";
import { handle } from "../../runtime/serve.ts";
import { session } from "../../runtime/session.ts";

/** What the editor can say about one place in the source, beyond what the compiler knows. */
export interface LiveFacts {
  readonly variable?: VariableValue | undefined;
  readonly access?: FieldAccess | undefined;
}

declare module "../../runtime/protocol.ts" {
  interface Requests {
    /** Undefined for garbage. */
    keepingPath(id: ObjectId): KeepingPath | undefined;
    /** Up to `count` dead records: any of `preferred`, and then the newest. */
    garbage(query: { preferred: readonly ObjectId[]; count: number }): ObjectId[];
    /** Those that met `index`, or all; any that thrash first. Undefined until the steps are counted. */
    accesses(query: { index?: ObjectId; count: number }): Paged<FieldAccess> | undefined;
    /** `offset` counts UTF-16 units in the file as it ran. `depth` is the call to look in first. */
    liveFacts(query: { file: string; offset: number; depth: number | undefined }): LiveFacts;
  }
}

/** Only a replay counts accesses. For the end of the run, that is the one which counted the steps. */
function counter(): Machine | undefined {
  return session.playing("shown") ?? session.playing("scout");
}

handle("keepingPath", (id) => session.machine.keepingPath(id));
handle("garbage", ({ preferred, count }) => [
  ...session.machine.garbage(Float64Array.from(preferred), count),
]);
handle("accesses", ({ index, count }) => counter()?.accesses(index, count));
handle("liveFacts", ({ file, offset, depth }) => {
  const at = byteOffset(session.textOf(file) ?? "", offset);
  const variable = session.machine.variableAt(file, at, depth);
  return variable ? { variable } : { access: counter()?.accessesAt(file, at)?.items[0] };
});
