/** Whether the browser has promised to keep this site's storage. */

import { signal } from "@preact/signals";
import { showBanner } from "../../model/messages.ts";
import { exportBackup } from "./backup.ts";

const WARNED_KEY = "ten.warned-of-expiry";

/** Safari, and every other browser on iOS. */
const forgetsInAWeek =
  /AppleWebKit/.test(navigator.userAgent) && !/Chrome\//.test(navigator.userAgent);

export const isPersistent = signal(false);

export const RISK = forgetsInAWeek
  ? "Drafts and progress are at risk: this browser clears them after seven days without a visit."
  : "Drafts and progress are at risk: this browser may clear them when it needs the space.";

let hasAsked = false;

export async function checkPersistence(): Promise<void> {
  // Plain HTTP has no `navigator.storage`.
  isPersistent.value = (await navigator.storage?.persisted?.().catch(() => false)) ?? false;
}

/** Firefox puts the question to the user, so this waits until there is something to keep. */
export async function askToPersist(): Promise<void> {
  if (hasAsked) return;
  hasAsked = true;
  try {
    isPersistent.value = (await navigator.storage?.persist?.()) ?? false;
    if (isPersistent.value || !forgetsInAWeek || localStorage.getItem(WARNED_KEY)) return;
    localStorage.setItem(WARNED_KEY, "true");
    const action = { label: "Export all", perform: exportBackup };
    showBanner({ topic: "backup", tone: "news", text: RISK, action });
  } catch {
    // The list of drafts still tells of the risk.
  }
}
