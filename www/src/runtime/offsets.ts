/** The runtime counts bytes of UTF-8, and the page UTF-16 code units. */

const encoder = new TextEncoder();

export function byteOffset(text: string, units: number): number {
  return encoder.encode(text.slice(0, units)).length;
}

/** Converts any number of the byte offsets in `text`, each in constant time. */
export function unitOffsets(text: string): (bytes: number) => number {
  const encoded = encoder.encode(text);
  if (encoded.length === text.length) return (bytes) => Math.min(bytes, text.length);
  const units = new Uint32Array(encoded.length);
  let count = 0;
  encoded.forEach((byte, offset) => {
    units[offset] = count;
    // Only a character's first byte counts, and that of a four-byte one counts double.
    if ((byte & 0xc0) !== 0x80) count += byte >= 0xf0 ? 2 : 1;
  });
  return (bytes) => units[bytes] ?? text.length;
}
