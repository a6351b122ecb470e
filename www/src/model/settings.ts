/** The user's preferences. `shell/appearance.ts` stores and applies them. */

import { signal } from "@preact/signals";

export interface Settings {
  readonly theme: "system" | "light" | "dark";
  readonly presentation: boolean;
  /** Each is the percentage of a split that its first pane takes. */
  readonly lessonShare: number;
  readonly codeShare: number;
  readonly editorShare: number;
}

export const defaultSettings: Settings = {
  theme: "system",
  presentation: false,
  lessonShare: 26,
  codeShare: 46,
  editorShare: 64,
};

export const settings = signal(defaultSettings);

export function changeSettings(change: Partial<Settings>): void {
  settings.value = { ...settings.value, ...change };
}

/** The settings in stored JSON, with the default for any that is missing or of the wrong type. */
export function readSettings(stored: unknown): Settings {
  const entries = Object.entries(defaultSettings).map(([name, fallback]) => {
    const value = Object(stored)[name];
    return [name, typeof value === typeof fallback ? value : fallback];
  });
  return Object.fromEntries(entries);
}
