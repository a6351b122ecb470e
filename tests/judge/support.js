// Seeded choices, and JavaScript's values as Ten writes them.

export const FAILS = "fails";

let state = 1;

export function seed(number) {
  state = number;
}

/** From 0 up to 1. */
export function random() {
  state = (state + 0x9e3779b9) | 0;
  let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
}

export const between = (from, to) => from + Math.floor(random() * (to - from));
export const pick = (choices) => choices[between(0, choices.length)];
export const several = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** A length, mostly small, and often near one at which the runtime changes its ways. */
export const length = () =>
  pick([between(0, 4), between(0, 12), between(28, 70), between(120, 300)]);

export const anyInt = () =>
  pick([
    between(-9, 10),
    between(-1e5, 1e5),
    between(-(2 ** 31), 2 ** 31),
    pick([-(2 ** 31), 2 ** 31 - 1]),
  ]);

export const anyDec = () =>
  pick([between(-20, 20) / 2, random() * 2 - 1, (random() - 0.5) * 10 ** between(-12, 25)]);

export const int = (number) => (number === -(2 ** 31) ? "math.minInt" : `${number}`);
export const dec = (number) => `dec"${Object.is(number, -0) ? "-0" : number}"`;

/** A Str or a Sym literal. A line feed is spelt out, to keep each check on one line. */
export function quoted(text) {
  const lines = text.split("\n").map((line) => `"|${line}|"`);
  const str = lines.length === 1 ? `(${lines[0]})` : `cat( ${lines.join(", N, ")} )`;
  if (lines.length > 15) return `text.replace( "|${text.replaceAll("\n", "¶")}|", "¶", N )`;
  return random() < 0.2 ? `sym( ${str} )` : str;
}

/** Ints, and arrays of them: both as source and as `show` writes them. */
export function plain(value) {
  if (!Array.isArray(value)) return value === undefined ? "udf" : `${value}`;
  return value.length === 0 ? "{}" : `{ ${value.map(plain).join(", ")} }`;
}

export const found = (position) => (position < 0 ? undefined : position);

export function attempt(work) {
  try {
    return work();
  } catch {
    return FAILS;
  }
}
