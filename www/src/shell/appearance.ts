/** Ties the settings and the layout to the browser's window. */

import { effect, signal } from "@preact/signals";
import { windowWidth } from "../model/layout.ts";
import { readSettings, settings } from "../model/settings.ts";

const KEY = "ten.settings";

export function followWindow(): void {
  const prefersDark = matchMedia("(prefers-color-scheme: dark)");
  const systemIsDark = signal(false);
  function measure(): void {
    windowWidth.value = innerWidth;
    systemIsDark.value = prefersDark.matches;
  }
  measure();
  addEventListener("resize", measure);
  prefersDark.addEventListener("change", measure);

  ifStorageAllows(() => {
    settings.value = readSettings(JSON.parse(localStorage.getItem(KEY) ?? "{}"));
  });
  const atStart = settings.value;
  settings.subscribe((now) => {
    if (now !== atStart) ifStorageAllows(() => localStorage.setItem(KEY, JSON.stringify(now)));
  });

  effect(() => {
    const { theme, presentation } = settings.value;
    const { dataset } = document.documentElement;
    dataset.theme = (theme === "system" ? systemIsDark.value : theme === "dark") ? "dark" : "light";
    dataset.size = presentation ? "presentation" : "normal";
  });
}

function ifStorageAllows(use: () => void): void {
  try {
    use();
  } catch {
    // The settings still hold for this visit.
  }
}
