/** A picture that the page saves holds its program, as a link does, so that it can be opened again. */

import { checksum, decodeLink, encodeLink, LinkError } from "../../model/link.ts";
import type { Program } from "../../model/program.ts";

const KEYWORD = "ten-program";
/** A PNG's signature and its header chunk. */
const PNG_HEAD_BYTES = 33;

export async function withProgram(picture: Blob, program: Program): Promise<Blob> {
  let fragment: string;
  try {
    fragment = encodeLink({ program });
  } catch (error) {
    if (error instanceof LinkError) return picture;
    throw error;
  }
  const { type } = picture;
  if (type !== "image/png") {
    const metadata = `<metadata>${KEYWORD}:${fragment}</metadata>`;
    return new Blob([(await picture.text()).replace(/<\/svg>\s*$/, `${metadata}$&`)], { type });
  }
  // A chunk is the length of its data, its kind, the data, and the CRC-32 of those two.
  const chunk = `tEXt${KEYWORD}\0${fragment}`;
  const [length, crc] = [chunk.length - 4, Number.parseInt(checksum(chunk), 16)].map((number) =>
    Uint8Array.from([24, 16, 8, 0], (shift) => number >>> shift),
  );
  const parts = [
    picture.slice(0, PNG_HEAD_BYTES),
    length ?? "",
    chunk,
    crc ?? "",
    picture.slice(PNG_HEAD_BYTES),
  ];
  return new Blob(parts, { type });
}

export function isPicture(name: string): boolean {
  return /\.(svg|png)$/i.test(name);
}

export function programInPicture(bytes: Uint8Array): Program {
  const text = new TextDecoder("latin1").decode(bytes);
  const at = text.lastIndexOf(KEYWORD);
  if (at < 0) throw new Error("Only a picture that the playground saved has a program in it.");
  return decodeLink(/^[\w-]*/.exec(text.slice(at + KEYWORD.length + 1))?.[0] ?? "").program;
}
