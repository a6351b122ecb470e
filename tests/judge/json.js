import { isDeepStrictEqual } from "node:util";
import {
  anyDec,
  anyInt,
  attempt,
  between,
  dec,
  FAILS,
  length,
  pick,
  quoted,
  several,
} from "./support.js";

const CHARACTERS = [...'ab"\\/\b\f\n\r\t\0\x1f\x7f é€😀 ', "\ud800", "\udfff"];
const DAMAGE = [..."{}[]:,\"\\u0159eE.+- \n\ttn'/é\x01", "", "", ""];

const string = (size) => several(size, () => pick(CHARACTERS)).join("");

/** Keys come in the order of their bytes, and no Dec is whole, so both sides write the same text. */
function value(depth) {
  const size = depth > 1 ? length() : between(0, 4);
  const scalars = [
    anyInt,
    () => between(-999, 999) + 1 / between(2, 99),
    () => string(between(0, 9)),
    () => pick([null, true, false]),
  ];
  const array = () => several(size, () => value(depth - 1));
  const keys = () => several(size, () => several(between(0, 4), () => pick([...'ab"é'])).join(""));
  const object = () =>
    Object.fromEntries(
      keys()
        .sort()
        .map((key) => [key, value(depth - 1)]),
    );
  return pick(depth > 0 ? [array, object, array, object, pick(scalars)] : scalars)();
}

const escaped = (text) =>
  text.replace(
    /[^\0-\x7f]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`,
  );

export function* json() {
  for (let round = 0; round < 200; round++) {
    const data =
      round < 196
        ? value(between(0, 3))
        : several(5000, (i) => (i % 999 ? value(0) : string(9000)));
    const [text, indent] = [JSON.stringify(data), pick([0, 1, 4, "\t"])];
    const spelt = pick([text, escaped(text), JSON.stringify(data, null, " \r\t"), `﻿ ${text}\n`]);
    const parsed = `json.parse( ${quoted(spelt)} )`;
    yield [`json.write( ${parsed} )`, text];
    yield [
      `json.write( ${parsed}, ${indent === "\t" ? "T" : indent} )`,
      JSON.stringify(data, null, indent),
    ];
    yield [`record.equal( ${parsed}, json.parse( ${quoted(text)} ) )`, true];

    const [number, whole] = [
      anyDec() * 10 ** between(-300, 280),
      `${between(-(2 ** 33), 2 ** 33)}`,
    ];
    const long = number.toExponential(between(0, 40));
    yield [`json.parse"${long}" = ${dec(Number(long))}`, true];
    yield [`json.parse"${number.toExponential()}" = ${dec(number)}`, true];
    yield [`json.parse( json.write( ${dec(number)} ) ) = ${dec(number)}`, true];
    yield [`json.parse"${whole}"`, whole === `${whole | 0}` ? whole : `${whole}.0`];
  }
  for (let round = 0; round < 1500; round++) {
    const original = JSON.stringify(value(between(0, 2)));
    const characters = [...original];
    characters.splice(between(0, characters.length + 1), between(0, 2), pick(DAMAGE));
    const damaged = characters.join("");
    const answer = attempt(() => isDeepStrictEqual(JSON.parse(damaged), JSON.parse(original)));
    const [left, right] = [damaged, original].map((text) => `json.parse( ${quoted(text)} )`);
    // JavaScript has one type of number, so a damaged `1.0` or `-0` could not be judged.
    const isPlain = answer === FAILS || !/\d[.eE]|-0/.test(damaged);
    if (isPlain) yield [`record.equal( ${left}, ${right} )`, answer];
  }
}
