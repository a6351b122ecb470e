/** Which parts of the page are open. */

import { signal } from "@preact/signals";

/** Whether this is the compact page for an iframe. */
export const embedded = new URLSearchParams(location.search).has("embed");

/** The open lesson's name, "" for the list of lessons, or null while the tour is closed. */
export const lesson = signal<string | null>(null);

/** The half of the page that a narrow screen shows. */
export const narrowPane = signal<"code" | "heap">("code");
