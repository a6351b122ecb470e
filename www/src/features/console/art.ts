/** Tells text that is laid out in columns, which wrapping would ruin, from text that is only long. */

/** A shorter line is never wrapped, and a longer one is no picture. */
const WIDTH = { least: 24, most: 1000 };

export function isArt(text: string): boolean {
  const wide = text.split("\n").filter(({ length }) => length >= WIDTH.least);
  if (wide.length < 2 || wide.some(({ length }) => length > WIDTH.most)) return false;
  return wide.filter(isSentence).length <= wide.length / 2;
}

/** Mostly words, with single spaces between them. */
function isSentence(line: string): boolean {
  const words = line.trim().split(" ");
  const isAligned = words.includes("") || line.trim().includes("\t");
  const spelt = words.filter((word) => /\p{L}{2}/u.test(word));
  return !isAligned && words.length > 3 && spelt.length >= words.length / 3;
}
