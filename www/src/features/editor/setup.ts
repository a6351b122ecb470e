import "./adopt-styles.ts";
import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, indentOnInput, syntaxHighlighting } from "@codemirror/language";
import { EditorState, type Extension, type Transaction } from "@codemirror/state";
import {
  drawSelection,
  dropCursor,
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  tooltips,
} from "@codemirror/view";
import { isData } from "../../model/program.ts";
import { assistance, enterAfterWholeWord } from "./assist.ts";
import { toggleComment } from "./comments.ts";
import { formatCode } from "./format.ts";
import { tenHighlighter, tenLanguage } from "./language.ts";
import { liveHover } from "./live-hover.ts";
import { marks } from "./marks.ts";
import { problemsOf } from "./problems.ts";

/** Tab is not bound, so it always leaves the editor. */
const editing: Extension = [
  // Only LF ends a line in Ten. A CR stays in the text, where it is shown as a symbol.
  EditorState.lineSeparator.of("\n"),
  EditorView.clipboardInputFilter.of((text) => text.replace(/\r\n?/g, "\n")),
  EditorState.allowMultipleSelections.of(true),
  // Ctrl+Enter is the page's, for Run.
  keymap.of([
    { key: "Mod-f", run: openSearch },
    ...closeBracketsKeymap,
    ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
    ...historyKeymap,
  ]),
  EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
  history(),
  drawSelection(),
  dropCursor(),
  highlightSpecialChars({ addSpecialChars: /[\u00a0\u202f]/ }),
  highlightActiveLine(),
  highlightActiveLineGutter(),
  EditorView.lineWrapping,
  // Outside the pane, which would clip them.
  tooltips({ parent: document.body }),
];

const ten: Extension = [
  keymap.of([
    { key: "Mod-/", run: toggleComment },
    // On a Mac, Alt changes the letter, so the key is known by its place.
    {
      any: (view, { code, altKey, shiftKey }) =>
        code === "KeyF" && altKey && shiftKey && Boolean(formatCode(view)),
    },
  ]),
  tenLanguage,
  syntaxHighlighting(tenHighlighter),
  indentOnInput(),
  bracketMatching(),
  closeBrackets(),
  enterAfterWholeWord,
  assistance,
];

export function extensionsFor(file: string): Extension {
  return [
    EditorView.contentAttributes.of({ "aria-label": "Program", tabindex: "0" }),
    isData(file) ? [] : [problemsOf(file), ten, liveHover(file)],
    marks,
    editing,
  ];
}

/** Left to itself, Chromium carries the old text's colour over in an inline style, against our policy. */
function typeOverSelection({ inputType, data }: InputEvent, view: EditorView): boolean {
  const { from, to, empty } = view.state.selection.main;
  if (inputType !== "insertText" || data === null || empty || view.composing) return false;
  const replace = (): Transaction =>
    view.state.update(view.state.replaceSelection(data), {
      userEvent: "input.type",
      scrollIntoView: true,
    });
  const handlers = view.state.facet(EditorView.inputHandler);
  if (!handlers.some((handler) => handler(view, from, to, data, replace))) view.dispatch(replace());
  return true;
}

/** Few people search, so its code is fetched on first use. */
function openSearch(view: EditorView): boolean {
  import("./search.ts").then(({ showSearch }) => showSearch(view));
  return true;
}
