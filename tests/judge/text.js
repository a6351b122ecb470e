import { anyDec, anyInt, between, dec, int, length, pick, quoted, several } from "./support.js";

const ALPHABETS = [
  [..."ab"],
  [..."abAB \n\r\t,"],
  [..."aé€😀 "],
  [..."aΣσ.'́ ßİǅŉﬁ𐐀"],
  [..."x\u0085   ​　\v\f"],
];
const SPACE = /\p{White_Space}+/u;

const textOf = (alphabet, count) => several(count, () => pick(alphabet)).join("");

/** JavaScript counts UTF-16 units, and Ten characters. */
function positionOf(text, part, from) {
  const before = [...text].slice(0, from).join("");
  const unit = text.indexOf(part, before.length);
  return unit < 0 ? undefined : [...text.slice(0, unit)].length;
}

function* checksOf(text, part, other) {
  const [t, p, characters] = [quoted(text), quoted(part), [...text]];
  const [from, to] = several(2, () => between(-characters.length - 2, characters.length + 3));
  yield [`text.slice( ${t}, ${from} )`, characters.slice(from).join("")];
  yield [`text.slice( ${t}, ${from}, ${to} )`, characters.slice(from, to).join("")];
  yield [`text.at( ${t}, ${from} )`, characters[from]];
  yield [`text.find( ${t}, ${p} )`, positionOf(text, part, 0)];
  yield [`text.find( ${t}, ${p}, ${from} )`, positionOf(text, part, from)];
  yield [`text.contains( ${t}, ${p} )`, text.includes(part)];
  yield [`text.startsWith( ${t}, ${p} )`, text.startsWith(part)];
  yield [`text.endsWith( ${t}, ${p} )`, text.endsWith(part)];
  yield [`text.equal( ${t}, ${p} )`, text === part];
  const replaced = part ? text.replaceAll(part, other) : ["", ...characters, ""].join(other);
  yield [`text.replace( ${t}, ${p}, ${quoted(other)} )`, replaced];
  const times = between(0, 4);
  yield [`text.repeat( ${t}, ${times} )`, text.repeat(times)];
  yield [`text.reverse( ${t} )`, characters.toReversed().join("")];
  yield [`text.upper( ${t} )`, text.toUpperCase()];
  yield [`text.lower( ${t} )`, text.toLowerCase()];
  yield [
    `text.trim( ${t} )`,
    text.replace(/^\p{White_Space}+|(?<!\p{White_Space})\p{White_Space}+$/gu, ""),
  ];
  const bracketed = (pieces) => pieces.map((piece) => `<${piece}>`).join("");
  const all = (name) => `join( pump( text.${name}( ${t} ), [ it ] cat( "<", it, ">" ) ), "" )`;
  yield [all("words"), bracketed(text.split(SPACE).filter(Boolean))];
  const lines = text.split(/\r?\n/);
  yield [all("lines"), bracketed(lines.at(-1) === "" ? lines.slice(0, -1) : lines)];
}

export function* texts() {
  for (let round = 0; round < 150; round++) {
    const alphabet = ALPHABETS[round % ALPHABETS.length];
    // The last rounds are long enough to be done in several pieces, and so are some of their parts.
    const size = round < 140 ? length() : between(17000, 40000);
    const text = textOf(alphabet, size);
    const [start, most] = [between(0, size / 8), round < 145 ? between(0, 4) : size];
    const inside = [...text].slice(start, start + most).join("");
    const part = pick([inside, inside, inside + pick(alphabet), text, textOf(alphabet, 2)]);
    yield* checksOf(text, part, textOf(alphabet, between(0, 3)));
  }
}

function padded(text, fill, align, width) {
  const spare = Math.max(0, width - [...text].length);
  const before = { "<": 0, "^": Math.floor(spare / 2), ">": spare }[align];
  return fill.repeat(before) + text + fill.repeat(spare - before);
}

export function* formats() {
  for (let round = 0; round < 300; round++) {
    const [fill, align, width] = [pick([..."*0é<😀 "]), pick([..."<>^"]), between(1, 30)];
    const [x, n, places] = [anyDec(), anyInt(), between(0, 12)];
    const check = (spec, value, text) => [
      `text.format( "{{{:${fill}${align}${spec.replace("W", width)}}}}", ${value} )`,
      `{${padded(text, fill, align, width)}}`,
    ];
    const word = textOf(ALPHABETS[2], between(0, 12));
    yield check("W", quoted(word), word);
    yield check(`W.${places}`, quoted(word), [...word].slice(0, places).join(""));
    yield check("+W,", int(n), n.toLocaleString("en", { signDisplay: "always" }));
    yield check("Wx", int(n), n.toString(16));
    yield check("Wb", int(n), n.toString(2));
    const digits = `${Math.abs(n)}`.padStart(width - Number(n < 0), "0");
    yield [`text.format( "{:0${width}}", ${int(n)} )`, (n < 0 ? "-" : "") + digits];

    // JavaScript rounds exact halves up, and has no fixed notation for the largest numbers.
    if (Number.isInteger(x * 2 ** 13) || Math.abs(x) >= 1e21) continue;
    yield check(`W.${places}`, dec(x), x.toFixed(places));
    yield check(`W.${places}e`, dec(x), x.toExponential(places).replace(/(?<=e.)\d$/, "0$&"));
  }
}
