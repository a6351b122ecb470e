/** The worker's entry point. */

import { answer, handle } from "./serve.ts";
import { session } from "./session.ts";

import.meta.glob("../**/*.worker.ts", { eager: true });

handle("instantiate", (module) => session.instantiate(module));
addEventListener("message", (event) => answer(event.data));
