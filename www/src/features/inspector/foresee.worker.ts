import { type Graph, type GraphQuery, Machine } from "../../../../web/pkg/ten.js";
import { handle } from "../../runtime/serve.ts";
import { session } from "../../runtime/session.ts";

declare module "../../runtime/protocol.ts" {
  interface Requests {
    /** The heap that the last script ends with, or has after a few milliseconds, in a machine of its own. */
    foresee(query: GraphQuery): Graph | undefined;
  }
}

const FUEL = 200_000;
const HEAP_BYTES = 16 << 20;

handle("foresee", (query) => {
  const { files, input } = session.program;
  const { name = "", text = "" } = files[0] ?? {};
  const encoder = new TextEncoder();
  const machine = new Machine(session.files, HEAP_BYTES, 0n, true);
  try {
    machine.startRecording(name, encoder.encode(text), encoder.encode(input));
    machine.run(FUEL);
    return machine.graph(query);
  } finally {
    machine.free();
  }
});
