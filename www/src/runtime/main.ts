/** The worker's entry point. */

import { instantiate } from "./instance.ts";
import { answer, handle } from "./serve.ts";
import { session } from "./session.ts";

import.meta.glob("../**/*.worker.ts", { eager: true });

handle("instantiate", (leanModule) => {
  const { memory, takeOver } = instantiate(leanModule);
  session.memory = memory;
  handle("takeOver", takeOver);
});
addEventListener("message", (event) => answer(event.data));
