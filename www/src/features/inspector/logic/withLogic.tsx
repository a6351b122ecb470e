import type { ComponentType, JSX } from "preact";
import { useEffect } from "preact/hooks";
import { lazy } from "../../../ui/lazy.tsx";
import { canShowLogic, type LogicForm, showLogic, shown } from "./subject.ts";

const LogicView = lazy(async () => (await import("./LogicView.tsx")).LogicView);

/** A view that gives way to a Prolog query or database. The code for those is fetched only then. */
export function withLogic(View: ComponentType, form: LogicForm): ComponentType {
  return function WithLogic(): JSX.Element {
    const id = shown.value;
    useKeptFocus(id === undefined);
    if (id !== undefined) return <LogicView id={id} form={form} />;
    return (
      <>
        {canShowLogic.value && (
          <button type="button" class="button quiet" onClick={showLogic}>
            Show Prolog's memory
          </button>
        )}
        <View />
      </>
    );
  };
}

/** If the keyboard was in a view that has been replaced, takes it to the new one as that arrives. */
function useKeptFocus(which: unknown): void {
  const panel = document.activeElement?.closest(".heap-view");
  useEffect(() => {
    if (!panel) return;
    const refocus = (): void => {
      if (document.activeElement !== document.body) observer.disconnect();
      else panel.querySelector<HTMLElement>("[role=listbox], .sheet")?.focus();
    };
    const observer = new MutationObserver(refocus);
    observer.observe(panel, { childList: true, subtree: true });
    refocus();
    return () => observer.disconnect();
  }, [which]);
}
