import { openSearchPanel, search, searchKeymap } from "@codemirror/search";
import { type EditorState, Facet, StateEffect } from "@codemirror/state";
import { type EditorView, keymap } from "@codemirror/view";

const installed = Facet.define<true>();

export function showSearch(view: EditorView): void {
  if (!isInstalled(view.state)) {
    const extensions = [installed.of(true), search({ top: true }), keymap.of(searchKeymap)];
    view.dispatch({ effects: StateEffect.appendConfig.of(extensions) });
  }
  openSearchPanel(view);
}

function isInstalled(state: EditorState): boolean {
  return state.facet(installed).length > 0;
}
