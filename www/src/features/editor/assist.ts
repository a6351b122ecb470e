/** Completion, hover and go to definition, all answered by the compiler. */

import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
  closeCompletion,
  insertCompletionText,
  pickedCompletion,
  selectedCompletion,
} from "@codemirror/autocomplete";
import { type Extension, Prec } from "@codemirror/state";
import { activateHover, EditorView, hoverTooltip, keymap, type Tooltip } from "@codemirror/view";
import { activeFile, textOf } from "../../model/program.ts";
import { assistant } from "../../runtime/client.ts";
import type { Description, Offer } from "./assist.worker.ts";

export const assistance: Extension = [
  autocompletion({ override: [complete], icons: false, optionClass: ({ type }) => `kind-${type}` }),
  hoverTooltip(describe, { hideOnChange: true }),
  Prec.highest(
    keymap.of([
      { key: "Tab", run: acceptCompletion },
      { key: "F12", run: (view) => goToDefinition(view, view.state.selection.main.head) },
      { key: "Mod-b", run: (view) => goToDefinition(view, view.state.selection.main.head) },
      { key: "F1", run: describeAtCursor },
    ]),
  ),
  EditorView.clickAddsSelectionRange.of((event) => event.altKey),
  EditorView.domEventHandlers({
    click(event, view) {
      const position = view.posAtCoords(event);
      return (
        (event.ctrlKey || event.metaKey) && position !== null && goToDefinition(view, position)
      );
    },
  }),
];

/** With the word already typed in full, Enter is meant to end the line. This must come before `assistance`. */
export const enterAfterWholeWord: Extension = Prec.highest(
  keymap.of([
    {
      key: "Enter",
      run(view) {
        const word = view.state.wordAt(view.state.selection.main.head);
        const typed = word && view.state.sliceDoc(word.from, word.to);
        if (typed === selectedCompletion(view.state)?.label) closeCompletion(view);
        return false;
      },
    },
  ]),
);

/** The editor carries on without an answer: the next keystroke asks a new worker. */
function noAnswer(): null {
  return null;
}

async function complete(context: CompletionContext): Promise<CompletionResult | null> {
  const isInWord = context.matchBefore(/(?:\b[A-Za-z_]\w*|[^\d.]\.|"std:)$/);
  if (!context.explicit && !isInWord) return null;
  const query = { source: context.state.doc.toString(), offset: context.pos };
  const found = await assistant.request("complete", query).catch(noAnswer);
  if (!found) return null;
  const validFor = found.items[0]?.name.startsWith("std:") ? /^(s|st|std|std:\w*)?$/ : /^\w*$/;
  return { from: found.from, options: found.items.map(optionOf), validFor };
}

function optionOf({ name, kind, signature, entry, code, change }: Offer): Completion {
  const detail = signature.startsWith(`${name}(`) ? signature.slice(name.length) : kind;
  const isElsewhere = code !== undefined || change !== undefined;
  return {
    label: name,
    type: kind,
    detail: isElsewhere ? `${detail.replace(/ ->.*/, "")} std:${entry?.module}` : detail,
    boost: isElsewhere ? -50 : entry ? -1 : 0,
    info: entry && (() => card({ name, entry }, false)),
    apply(view, option, from, to) {
      const word = insertCompletionText(view.state, code ?? name, from, to);
      const annotations = pickedCompletion.of(option);
      view.dispatch({ ...word, annotations }, { changes: change });
    },
  };
}

async function describe(view: EditorView, offset: number): Promise<Tooltip | null> {
  const query = { source: view.state.doc.toString(), offset };
  const found = await assistant.request("describe", query).catch(noAnswer);
  if (!found) return null;
  const dom = await card(found, true);
  return { pos: found.from, end: found.to, above: true, create: () => ({ dom }) };
}

async function card(description: Description, withLink: boolean): Promise<HTMLElement> {
  const { nameCard } = await import("../manual/NameCard.tsx");
  return nameCard(description, withLink);
}

function describeAtCursor(view: EditorView): boolean {
  activateHover(view, view.state.selection.main.head, 1, {
    until: (transaction) => transaction.docChanged || transaction.selection !== undefined,
  });
  return true;
}

function goToDefinition(view: EditorView, offset: number): boolean {
  const module = moduleAt(view, offset);
  if (module) {
    activeFile.value = module;
    return true;
  }
  const { doc } = view.state;
  assistant.request("define", { source: doc.toString(), offset }).then((span) => {
    if (view.state.doc !== doc) return;
    if (span)
      view.dispatch({ selection: { anchor: span.from, head: span.to }, scrollIntoView: true });
    else describeAtCursor(view);
  }, noAnswer);
  return true;
}

/** The file that a `"pro:name"` at `offset` stands for. */
function moduleAt(view: EditorView, offset: number): string | undefined {
  const line = view.state.doc.lineAt(offset);
  const column = offset - line.from;
  const id = [...line.text.matchAll(/"pro:([^"]*)"/g)].find(
    (match) => match.index <= column && column <= match.index + match[0].length,
  );
  const candidates = id ? [".ten", ".txt", ".dat", ".eng.str"].map((ending) => id[1] + ending) : [];
  return candidates.find((name) => textOf(name) !== undefined);
}
