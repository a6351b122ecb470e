import type { JSX } from "preact";
import { splitAtCode } from "./problems.ts";

/** A hint or a warning, with what stands between backquotes as code. */
export function WithCode({ text }: { text: string }): JSX.Element {
  return (
    <>{splitAtCode(text).map((piece, at) => (at % 2 ? <code key={at}>{piece}</code> : piece))}</>
  );
}
