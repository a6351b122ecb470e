import type { ComponentType } from "preact";
import { lazy } from "../../ui/lazy.tsx";
import { Diagram } from "./diagram/Diagram.tsx";
import { withLogic } from "./logic/withLogic.tsx";

export interface View {
  /** Links store this, so it never changes. */
  readonly id: string;
  readonly label: string;
  readonly Component: ComponentType;
}

/** The first is part of the page's first load. The others are fetched when they are opened. */
export const VIEWS: readonly [View, ...View[]] = [
  { id: "diagram", label: "Diagram", Component: withLogic(Diagram, "diagram") },
  {
    id: "index",
    label: "Index",
    Component: lazy(async () => (await import("./index/IndexView.tsx")).IndexView),
  },
  {
    id: "bytes",
    label: "Bytes",
    Component: withLogic(
      lazy(async () => (await import("./bytes/BytesView.tsx")).BytesView),
      "bytes",
    ),
  },
  {
    id: "memory",
    label: "Memory",
    Component: lazy(async () => (await import("./memory/MemoryView.tsx")).MemoryView),
  },
  {
    id: "compare",
    label: "Compare",
    Component: lazy(async () => (await import("./compare/CompareView.tsx")).CompareView),
  },
  {
    id: "bytecode",
    label: "Bytecode",
    Component: lazy(async () => (await import("./bytecode/BytecodeView.tsx")).BytecodeView),
  },
  {
    id: "text",
    label: "Text",
    Component: withLogic(
      lazy(async () => (await import("./text/TextView.tsx")).TextView),
      "text",
    ),
  },
];
