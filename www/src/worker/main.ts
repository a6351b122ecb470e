/** The worker's entry point. */

import { answer, handle } from "./serve.ts";

import.meta.glob("../**/*.worker.ts", { eager: true });

handle("ping", () => null);
addEventListener("message", (event) => answer(event.data));
