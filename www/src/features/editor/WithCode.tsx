import type { JSX } from "preact";

/** The pieces of a message, of which every second one is code that stood between backquotes. */
export function splitAtCode(text: string): string[] {
  return text.split(/`([^`\s](?:[^`]*[^`\s])?)`/);
}

/** A hint or a warning, with what stands between backquotes as code. */
export function WithCode({ text }: { text: string }): JSX.Element {
  return (
    <>{splitAtCode(text).map((piece, at) => (at % 2 ? <code key={at}>{piece}</code> : piece))}</>
  );
}
