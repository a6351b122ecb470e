import type { ComponentChildren, JSX } from "preact";
import { useRef } from "preact/hooks";
import { ExportButtons } from "./ExportButtons.tsx";

interface Props {
  /** What the picture shows. */
  readonly title: string;
  readonly children: ComponentChildren;
}

/** A picture, with the buttons that save it. */
export function Exportable({ title, children }: Props): JSX.Element {
  const picture = useRef<HTMLDivElement>(null);
  const name =
    title
      .toLowerCase()
      .match(/[a-z0-9]+/g)
      ?.join("-") ?? "picture";
  return (
    <div class="exportable">
      <div ref={picture}>{children}</div>
      <ExportButtons name={name} title={title} isOneOfMany picture={() => picture.current} />
    </div>
  );
}
