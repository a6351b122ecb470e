const KEY = "ten.repl-history";
const MOST_ENTRIES = 200;

/** Earlier REPL entries. They outlast a reload of the tab, where storage allows. */
export class ReplHistory {
  #entries = readEntries();
  /** The entry that is shown; one past the last while the user writes a new one. */
  #position = this.#entries.length;
  /** What was typed at each position and then left without being sent. */
  readonly #edits = new Map<number, string>();

  /** Other texts that were typed and left become entries too, so that none is lost. */
  add(entry: string): void {
    this.#edits.delete(this.#position);
    const left = [...this.#edits]
      .filter(([at, text]) => text !== this.#entries[at])
      .map(([, text]) => text);
    this.#edits.clear();
    for (const text of [...left, entry]) {
      if (text.trim() !== "" && text !== this.#entries.at(-1)) this.#entries.push(text);
    }
    this.#entries = this.#entries.slice(-MOST_ENTRIES);
    this.#position = this.#entries.length;
    try {
      sessionStorage.setItem(KEY, JSON.stringify(this.#entries));
    } catch {
      // The history still lasts as long as the page.
    }
  }

  /** Empties the field, whose text ↑ brings back. */
  setAside(shown: string): string {
    this.add(shown);
    return "";
  }

  older(shown: string): string {
    return this.#moveTo(Math.max(0, this.#position - 1), shown);
  }

  newer(shown: string): string {
    return this.#moveTo(Math.min(this.#entries.length, this.#position + 1), shown);
  }

  #moveTo(position: number, shown: string): string {
    this.#edits.set(this.#position, shown);
    this.#position = position;
    return this.#edits.get(position) ?? this.#entries[position] ?? "";
  }
}

function readEntries(): string[] {
  try {
    return JSON.parse(sessionStorage.getItem(KEY) ?? "[]").map(String);
  } catch {
    return [];
  }
}
