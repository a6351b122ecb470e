/**
 * The fragment of a shared link. `docs/links.md` defines it; every later release must read it.
 *
 *     v1-PAYLOAD-CHECKSUM
 *        |       the CRC-32 of all that comes before it, as 8 hex digits
 *        JSON, deflated, in URL-safe base 64
 *
 * Writing is apart from reading, which is in `link.ts`, because a snippet fetches only this half.
 */

import { deflateSync } from "fflate";
import { inMebibytes, LINK_UNPACKED_BYTES } from "./limits.ts";
import type { Program } from "./program.ts";

export interface Shared {
  readonly program: Program;
  readonly view?: string;
  readonly step?: number;
  readonly selection?: string;
  /** Null leaves it to the program. Links from before there was a choice have none. */
  readonly indexes?: boolean | null;
}

/** Its message is for the user. */
export class LinkError extends Error {}

export const VERSION = 1;
export const LIMIT = `the limit of ${inMebibytes(LINK_UNPACKED_BYTES)} for a link`;

export function encodeLink({ program: { files, input, inputEnds }, ...place }: Shared): string {
  const contents = {
    files,
    input: input || undefined,
    inputEnds: inputEnds || undefined,
    ...place,
  };
  // JSON escapes a lone surrogate, so even broken Unicode comes back as it was.
  const json = new TextEncoder().encode(JSON.stringify(contents));
  if (json.length > LINK_UNPACKED_BYTES) throw new LinkError(`This program is over ${LIMIT}.`);
  return seal(deflateSync(json, { level: 9 }));
}

/** Wraps deflated contents in their version and checksum. */
export function seal(deflated: Uint8Array): string {
  const checked = `v${VERSION}-${toBase64(deflated)}-`;
  return checked + checksum(checked);
}

/** The CRC-32 of ASCII text, as 8 hex digits. */
export function checksum(text: string): string {
  return crcDigits(new TextEncoder().encode(text).reduce(addToCrc, ~0));
}

export function addToCrc(before: number, byte: number): number {
  let crc = before ^ byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (0xedb88320 & -(crc & 1));
  return crc;
}

export function crcDigits(crc: number): string {
  return (~crc >>> 0).toString(16).padStart(8, "0");
}

function toBase64(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}
