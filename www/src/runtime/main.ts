/** The worker's entry point. */

import { initSync } from "../../../web/pkg/ten.js";
import { answer, handle } from "./serve.ts";
import { session } from "./session.ts";

import.meta.glob("../**/*.worker.ts", { eager: true });

handle("instantiate", (module) => {
  session.memory = initSync({ module }).memory;
});
addEventListener("message", (event) => answer(event.data));
