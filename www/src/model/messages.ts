/** What the page has to tell the user. */

import { signal } from "@preact/signals";

export interface Message {
  readonly text: string;
  readonly action?: { readonly label: string; perform(): void };
}

/** Stays across the top of the page until it is dismissed or no longer true. */
export interface Banner extends Message {
  /** A banner replaces an earlier one on its topic. */
  readonly topic: "link" | "storage" | "backup" | "runtime" | "file" | "update";
  readonly tone: "problem" | "news";
}

const TOAST_MILLISECONDS = 8000;

export const banners = signal<readonly Banner[]>([]);
export const toast = signal<Message | null>(null);

export function showBanner(banner: Banner): void {
  banners.value = [...banners.peek().filter(({ topic }) => topic !== banner.topic), banner];
}

export function showProblem(topic: Banner["topic"], text: string): void {
  showBanner({ topic, text, tone: "problem" });
}

export function dismissBanner(topic: Banner["topic"]): void {
  banners.value = banners.peek().filter((banner) => banner.topic !== topic);
}

/** Shows a message that goes away by itself. */
export function showToast(message: Message): void {
  toast.value = message;
  setTimeout(() => {
    if (toast.value === message) toast.value = null;
  }, TOAST_MILLISECONDS);
}
