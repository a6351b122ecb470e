/** Reads the fragment of a shared link. `link-writer.ts` has its format. */

import { Inflate } from "fflate";
import { LINK_UNPACKED_BYTES } from "./limits.ts";
import { addToCrc, crcDigits, LIMIT, LinkError, type Shared, VERSION } from "./link-writer.ts";
import { readProgram } from "./program.ts";

export { checksum, encodeLink, LinkError, type Shared, seal } from "./link-writer.ts";

const NAME_LENGTH = 10_000;
/** Of the places where a fragment might start, this many are tried. */
const MOST_STARTS = 4;
const DAMAGED =
  "This link is damaged or was cut short, so nothing was loaded from it. Ask for the whole link.";

/** Gives all that the fragment holds, or throws a `LinkError`. */
export function decodeLink(received: string): Shared {
  const checked = findFragment(received)?.slice(0, -8) ?? "";
  const version = /^v(\d+)-/.exec(checked);
  if (!version) throw new LinkError(DAMAGED);
  if (Number(version[1]) !== VERSION) {
    throw new LinkError(
      "This link was made by a newer playground. Reload the page to update this one.",
    );
  }
  try {
    return readContents(JSON.parse(inflate(fromBase64(checked.slice(version[0].length, -1)))));
  } catch (error) {
    throw error instanceof LinkError ? error : new LinkError(DAMAGED);
  }
}

/**
 * The fragment as it was made, out of what mail and chat programs have made of it. They escape it,
 * wrap it and add to both ends. Any guess is safe here, since the checksum has the last word.
 */
function findFragment(received: string): string | undefined {
  let text = received;
  for (let layer = 0; layer < 3; layer++) text = withoutEscapes(text);
  // Typography turns two hyphens, or sometimes one, into a dash.
  for (const dash of ["--", "-"]) {
    const plain = text
      .replace(/[–—]/g, dash)
      .replace(/[‐‑−]/g, "-")
      .replace(/[^\w-]/g, "");
    for (const { index } of [...plain.matchAll(/v\d+-/g)].slice(0, MOST_STARTS)) {
      let crc = ~0;
      for (let end = index + 1; end <= plain.length; end++) {
        crc = addToCrc(crc, plain.charCodeAt(end - 1));
        if (plain[end - 1] === "-" && plain.startsWith(crcDigits(crc), end))
          return plain.slice(index, end + 8);
      }
    }
  }
}

/** Undoes one layer of percent escapes and of HTML. */
function withoutEscapes(text: string): string {
  const toByte = (digits: string): number => Number.parseInt(digits, 16);
  return text
    .replace(/(%[\da-f]{2})+/gi, (run) =>
      new TextDecoder().decode(Uint8Array.from(run.split("%").slice(1), toByte)),
    )
    .replace(/&#(x[\da-f]+|\d+);/gi, (_, code) => String.fromCharCode(Number(`0${code}`)))
    .replace(/&(amp|lt|gt|shy|nbsp);|<w?br ?\/?>/gi, (_, name) => (name === "amp" ? "&" : ""));
}

function readContents(contents: Record<string, unknown>): Shared {
  const program = readProgram(contents);
  const { view, step, selection, indexes } = contents;
  if (!program || !isName(view) || !isName(selection) || !isStep(step))
    throw new LinkError(DAMAGED);
  // Version 1 once ignored this field, so no value of it may keep a link from opening.
  const isChoice = indexes === null || typeof indexes === "boolean";
  return { program, view, step, selection, indexes: isChoice ? indexes : undefined };
}

function isName(value: unknown): value is string | undefined {
  return value === undefined || (typeof value === "string" && value.length <= NAME_LENGTH);
}

function isStep(value: unknown): value is number | undefined {
  return value === undefined || (Number.isSafeInteger(value) && Number(value) >= 0);
}

/** Works in small pieces, so that a link built to explode is dropped as it passes the limit. */
function inflate(deflated: Uint8Array): string {
  const PIECE = 1024;
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let text = "";
  let size = 0;
  const inflater = new Inflate((bytes, last) => {
    size += bytes.length;
    if (size > LINK_UNPACKED_BYTES) {
      throw new LinkError(
        `This link unpacks to more than ${LIMIT}, so nothing was loaded from it.`,
      );
    }
    text += decoder.decode(bytes, { stream: !last });
  });
  for (let at = 0; at < deflated.length; at += PIECE) {
    inflater.push(deflated.subarray(at, at + PIECE), at + PIECE >= deflated.length);
  }
  return text;
}

function fromBase64(text: string): Uint8Array {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}
