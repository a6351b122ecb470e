const KEY = "ten.repl-history";
const MOST_ENTRIES = 200;

/** Earlier REPL entries. They outlast a reload of the tab, where storage allows. */
export class ReplHistory {
  #entries = readEntries();
  /** The entry that is shown; one past the last while the user writes a new one. */
  #position = this.#entries.length;
  #unsent = "";

  add(entry: string): void {
    if (entry !== this.#entries.at(-1))
      this.#entries = [...this.#entries, entry].slice(-MOST_ENTRIES);
    this.#position = this.#entries.length;
    try {
      sessionStorage.setItem(KEY, JSON.stringify(this.#entries));
    } catch {
      // The history still lasts as long as the page.
    }
  }

  older(shown: string): string {
    if (this.#position === 0) return shown;
    if (this.#position === this.#entries.length) this.#unsent = shown;
    return this.#entries[--this.#position] ?? shown;
  }

  newer(shown: string): string {
    if (this.#position === this.#entries.length) return shown;
    return this.#entries[++this.#position] ?? this.#unsent;
  }
}

function readEntries(): string[] {
  try {
    return JSON.parse(sessionStorage.getItem(KEY) ?? "[]").map(String);
  } catch {
    return [];
  }
}
