/** Ten's colours and indentation. These need only the tokens, so they do not wait for the compiler. */

import { type IndentContext, StreamLanguage, type StringStream } from "@codemirror/language";
import { tagHighlighter, tags } from "@lezer/highlight";

/** A bracket, `do`, `if` or `when` that is still open. */
interface Opener {
  readonly closer: string;
  /** Of the line that holds it. */
  readonly indentation: number;
  readonly outer: Opener | null;
}

interface State {
  /** The quote that will end the long form in progress. */
  longQuote: string | null;
  opener: Opener | null;
  /** If the last token needs more after it, the indentation of its line. */
  hanging: number | null;
}

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

const KEYWORDS = words("def set sig do for if else when in this");
const LITERALS = words("udf nil true false");
export const PRELUDE = words(`N R L T NULL type expect assert panic log int dec sym str hex oct bin
  cat blen clen bsub csub bcmp ccmp ucode uchar seq rseq keys vals pairs bytes chars split items
  irange drange each fold join explode skip limit pump rpump pipe rpipe cons list show warn input
  sep collect clock rand _break fiber cont yield state errval trace script expr require import loader`);

const CLOSERS = new Map(
  Object.entries({ "(": ")", "[": "]", "{": "}", do: "for", if: "else", when: "in" }),
);
const ENDS_MID_EXPRESSION = /^(?:[-:\]^*/%+~!<>&\\|=]+|for|else|in)$/;
const QUOTE_STYLES: Record<string, string> = { '"': "string", "'": "character", "`": "comment" };

export const tenLanguage = StreamLanguage.define<State>({
  name: "ten",
  startState: () => ({ longQuote: null, opener: null, hanging: null }),
  copyState: (state) => ({ ...state }),
  token(stream, state) {
    if (!state.longQuote && stream.eatSpace()) return null;
    const style = state.longQuote ? readLongQuote(stream, state) : readToken(stream, state);
    if (style !== "comment") followNesting(state.longQuote ? "" : stream.current(), stream, state);
    return style;
  },
  indent,
  languageData: {
    // One letter past a keyword too, to undo the change when `in` turns out to be `input`.
    indentOnInput: /^\s*(?:[)\]}]|(?:for|else|in)\w?)$/,
    closeBrackets: { brackets: ["(", "[", "{", '"', "'"], before: ")]},:" },
  },
});

export const tenHighlighter = tagHighlighter([
  { tag: tags.keyword, class: "ten-keyword" },
  { tag: tags.string, class: "ten-string" },
  { tag: tags.character, class: "ten-symbol" },
  { tag: [tags.number, tags.bool], class: "ten-literal" },
  { tag: tags.propertyName, class: "ten-key" },
  { tag: tags.standard(tags.variableName), class: "ten-builtin" },
  { tag: tags.comment, class: "ten-comment" },
  { tag: [tags.operator, tags.bracket], class: "ten-operator" },
]);

function readToken(stream: StringStream, state: State): string | null {
  const quote = stream.eat(/["'`]/);
  if (quote) {
    if (stream.eat("|")) {
      state.longQuote = quote;
      return readLongQuote(stream, state);
    }
    if (stream.skipTo(quote)) stream.next();
    else stream.skipToEnd();
    return QUOTE_STYLES[quote] ?? null;
  }
  if (stream.match(/^\d[\d_]*(?:\.[\d_]*)?/)) return "number";
  if (stream.match(/^\w+/)) return styleOfWord(stream.current());
  if (stream.match(/^(?:\.[A-Za-z_]\w*|@)/)) return "propertyName";
  if (stream.match(/^(?:\.+|[-^*/%+~!<>&\\|=?]+|[:,])/)) return "operator";
  if (stream.match(/^#!.*/)) return "comment";
  return /[()[\]{}]/.test(stream.next() ?? "") ? "bracket" : null;
}

function readLongQuote(stream: StringStream, state: State): string | null {
  const quote = state.longQuote ?? "";
  const end = stream.string.indexOf(`|${quote}`, stream.pos);
  if (end < 0) {
    stream.skipToEnd();
  } else {
    stream.pos = end + 2;
    state.longQuote = null;
  }
  return QUOTE_STYLES[quote] ?? null;
}

function styleOfWord(word: string): string {
  if (KEYWORDS.has(word)) return "keyword";
  if (LITERALS.has(word)) return "bool";
  return PRELUDE.has(word) ? "variableName.standard" : "variableName";
}

function followNesting(token: string, stream: StringStream, state: State): void {
  const indentation = stream.indentation();
  const closer = CLOSERS.get(token);
  if (closer) {
    state.opener = { closer, indentation, outer: state.opener };
  } else if (token === state.opener?.closer) {
    state.opener = state.opener.outer;
  } else if (/^[)\]}]$/.test(token)) {
    // A bracket also ends any `if` or the like that was left unfinished inside it.
    while (state.opener && /\w/.test(state.opener.closer)) state.opener = state.opener.outer;
    state.opener = state.opener?.outer ?? null;
  }
  state.hanging = ENDS_MID_EXPRESSION.test(token) ? indentation : null;
}

function indent(
  { longQuote, opener, hanging }: State,
  line: string,
  { unit }: IndentContext,
): number | null {
  if (longQuote) return null;
  if (opener && /^(?:\w+|.)/.exec(line)?.[0] === opener.closer) return opener.indentation;
  if (hanging !== null) return hanging + unit;
  return opener ? opener.indentation + unit : 0;
}
