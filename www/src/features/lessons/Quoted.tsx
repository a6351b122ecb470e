import type { JSX } from "preact";

/** A line of text with code between backquotes, and no other markup: it may quote the reader's data. */
export function Quoted({ text }: { readonly text: string }): JSX.Element {
  return <>{text.split("`").map((part, at) => (at % 2 === 0 ? part : <code>{part}</code>))}</>;
}
