/** The user's preferences. They last between visits where storage allows. */

import { computed, effect, signal } from "@preact/signals";

export interface Settings {
  readonly theme: "system" | "light" | "dark";
  readonly presentation: boolean;
  /** Each is the percentage of a split that its first pane takes. */
  readonly lessonShare: number;
  readonly codeShare: number;
  readonly editorShare: number;
}

const KEY = "ten.settings";

export const defaultSettings: Settings = {
  theme: "system",
  presentation: false,
  lessonShare: 26,
  codeShare: 46,
  editorShare: 64,
};

export const settings = signal(readSettings());

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
const systemIsDark = signal(prefersDark.matches);
prefersDark.addEventListener("change", () => {
  systemIsDark.value = prefersDark.matches;
});

export const dark = computed(() =>
  settings.value.theme === "system" ? systemIsDark.value : settings.value.theme === "dark",
);

effect(() => {
  const { dataset } = document.documentElement;
  dataset.theme = dark.value ? "dark" : "light";
  dataset.size = settings.value.presentation ? "presentation" : "normal";
});

export function changeSettings(change: Partial<Settings>): void {
  settings.value = { ...settings.value, ...change };
  try {
    localStorage.setItem(KEY, JSON.stringify(settings.value));
  } catch {
    // The setting still holds for this visit.
  }
}

function readSettings(): Settings {
  try {
    const stored = JSON.parse(localStorage.getItem(KEY) ?? "{}");
    const entries = Object.entries(defaultSettings).map(([name, fallback]) => [
      name,
      typeof stored[name] === typeof fallback ? stored[name] : fallback,
    ]);
    return Object.fromEntries(entries);
  } catch {
    return defaultSettings;
  }
}
