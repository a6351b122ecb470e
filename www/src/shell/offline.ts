/**
 * Keeps the whole site for use without a network.
 *
 * A service worker holds one release, complete. A newer one waits until the user takes it or closes
 * every tab, and files are named by their contents, so no page runs parts of two releases.
 */

import { reload } from "../features/share/history.ts";
import { showBanner } from "../model/messages.ts";

export async function keepForOffline(): Promise<void> {
  let registration: ServiceWorkerRegistration | undefined;
  try {
    registration = await navigator.serviceWorker.register("sw.js");
  } catch {
    // Plain HTTP, blocked storage and private windows allow none. The page works online without it.
  }
  if (registration) watchForUpdates(registration);
}

function watchForUpdates(registration: ServiceWorkerRegistration): void {
  const { serviceWorker } = navigator;
  let controlled = serviceWorker.controller !== null;

  function update(): void {
    if (!registration.waiting) reload();
    serviceWorker.addEventListener("controllerchange", reload);
    registration.waiting?.postMessage({ type: "SKIP_WAITING" });
  }

  function offer(): void {
    showBanner({
      topic: "update",
      tone: "news",
      text: "A new version of the playground is ready.",
      action: { label: "Reload", perform: update },
    });
  }

  function offerWhenInstalled(): void {
    if (controlled && registration.waiting) offer();
    registration.installing?.addEventListener("statechange", offerWhenInstalled, { once: true });
  }

  registration.addEventListener("updatefound", offerWhenInstalled);
  offerWhenInstalled();
  serviceWorker.addEventListener("controllerchange", () => {
    // Another tab has taken the new release.
    if (controlled) offer();
    controlled = true;
  });
}
