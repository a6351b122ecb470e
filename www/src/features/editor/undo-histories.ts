/**
 * The undo histories and selections of files that are not in the editor now.
 *
 * A history belongs to a name and the exact text that it leads up to. So it is found again however
 * that file comes back: by its tab, from Drafts, by Back, by Undo after Remove, or after a reload.
 */

import { historyField, redoDepth, undoDepth } from "@codemirror/commands";
import { EditorState, type Extension } from "@codemirror/state";
import { textOf } from "../../model/program.ts";
import { carry } from "../share/history.ts";

/** As `EditorState.toJSON` gives it. */
type Saved = { readonly doc: string };

const FIELDS = { history: historyField };
const MOST_FILES = 200;

let saveShown = (): void => {};
let kept =
  carry("undoHistories", (): [string, Saved][] => {
    saveShown();
    return kept.filter(([name, { doc }]) => textOf(name) === doc);
  }) ?? [];

export function keepHistory(name: string, state: EditorState): void {
  if (undoDepth(state) + redoDepth(state) + state.selection.main.head === 0) return;
  const saved: Saved = state.toJSON(FIELDS);
  const others = kept.filter(([other, { doc }]) => other !== name || doc !== saved.doc);
  kept = [...others.slice(-MOST_FILES), [name, saved]];
}

/** `save` is to call `keepHistory` for the file in the editor. */
export function beforeReload(save: () => void): void {
  saveShown = save;
}

/** A state for this file, with its history if it has one. */
export function stateOf(name: string, text: string, extensions: Extension): EditorState {
  const [, saved] = kept.find(([other, { doc }]) => other === name && doc === text) ?? [];
  return saved
    ? EditorState.fromJSON(saved, { extensions }, FIELDS)
    : EditorState.create({ doc: text, extensions });
}
