/** A snippet's code, in colour. To edit it, a clear text area lies on top. */

/** The groups are the classes of `frame.css`. The page's own highlighter would bring its editor along. */
const TOKEN =
  /(?<comment>`\|[\s\S]*?(?:\|`|$)|`[^`\n]*`?)|(?<string>"\|[\s\S]*?(?:\|"|$)|"[^"\n]*"?)|(?<symbol>'\|[\s\S]*?(?:\|'|$)|'[^'\n]*'?)|(?<number>\d[\d_]*\.?[\d_]*|(?:udf|nil|true|false)\b)|(?<keyword>(?:def|set|sig|do|for|if|else|when|in|this)\b)|\.\.\.|(?<key>\.[A-Za-z_]\w*)|\w+|\s+|[\s\S]/g;

export interface Stretch {
  readonly from: number;
  readonly to: number;
}

export class CodeBox {
  readonly element = document.createElement("div");
  readonly #shown = document.createElement("pre");
  readonly #field = document.createElement("textarea");
  #original: string | undefined;

  constructor(onEdit: () => void) {
    this.element.className = "code";
    this.element.translate = false;
    this.element.append(this.#shown, this.#field);
    Object.assign(this.#field, { spellcheck: false, autocapitalize: "off" });
    this.#field.setAttribute("aria-label", "Program");
    this.#field.oninput = () => {
      this.mark(null);
      onEdit();
    };
  }

  get text(): string {
    return this.#field.value;
  }

  /** The reader's edits stay, unless the page has changed the program itself. */
  show(text: string, isEditable: boolean): void {
    this.#field.hidden = !isEditable;
    this.#shown.setAttribute("aria-hidden", String(isEditable));
    if (text === this.#original) return;
    this.#original = this.#field.value = text;
    this.mark(null);
  }

  /** Draws the text again, with a tint behind `stretch`. */
  mark(stretch: Stretch | null): void {
    const pieces = document.createDocumentFragment();
    for (const { 0: text, index, groups = {} } of this.text.matchAll(TOKEN)) {
      const kind = Object.keys(groups).find((name) => groups[name]);
      const isMarked = stretch && index >= stretch.from && index < stretch.to;
      const piece = document.createElement(isMarked ? "mark" : "span");
      Object.assign(piece, { className: kind ?? "", textContent: text });
      pieces.append(kind || isMarked ? piece : text);
    }
    // Without this, an empty last line would have no height.
    this.#shown.replaceChildren(pieces, "\n");
  }
}
