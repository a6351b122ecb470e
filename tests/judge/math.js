import { anyDec, anyInt, between, dec, FAILS, int, several } from "./support.js";

const NAMES = { ln: "log" };
const TO_DEC = "sqrt exp ln log2 log10 sin cos tan asin acos atan".split(" ");

const asInt = (number) => (number >= -(2 ** 31) && number < 2 ** 31 ? number + 0 : FAILS);
const gcd = (a, b) => (b === 0 ? Math.abs(a) : gcd(b, a % b));

/** Two good libraries may differ in the last bits. */
const near = (call, answer) => [
  `near( ${call}, ${dec(Number.isNaN(answer) ? 0 : answer)} )`,
  Number.isNaN(answer) ? FAILS : true,
];

export function* math() {
  for (let round = 0; round < 100; round++) {
    const [x, y, a, b] = [anyDec(), anyDec(), anyInt(), anyInt()];
    for (const name of TO_DEC) {
      yield near(`math.${name}( ${dec(x)} )`, Math[NAMES[name] ?? name](x));
      yield near(`math.${name}( ${int(a)} )`, Math[NAMES[name] ?? name](a));
    }
    yield near(`math.atan2( ${dec(y)}, ${int(a)} )`, Math.atan2(y, a));
    yield near(`math.hypot( ${dec(x)}, ${dec(y)} )`, Math.hypot(x, y));
    const [base, power] = [between(1, 1000) / 7, between(-100, 100) / 9];
    yield near(`${dec(base)} ^ (${dec(power)})`, base ** power);

    yield [`math.floor( ${dec(x)} )`, asInt(Math.floor(x))];
    yield [`math.ceil( ${dec(x)} )`, asInt(Math.ceil(x))];
    yield [`math.round( ${dec(x)} )`, asInt(Math.sign(x) * Math.round(Math.abs(x)))];
    yield [`math.round( ${int(a)} )`, a];
    yield [`math.abs( ${int(a)} )`, asInt(Math.abs(a))];
    yield [`math.abs( ${dec(x)} ) = ${dec(Math.abs(x))}`, true];
    yield [`math.gcd( ${int(a)}, ${int(b)} )`, asInt(gcd(a, b))];
    yield [`math.mod( ${int(a)}, ${int(b)} )`, b === 0 ? FAILS : ((a % b) + b) % b];

    const [ints, decs] = [several(between(1, 6), anyInt), several(between(1, 6), anyDec)];
    for (const name of ["min", "max"]) {
      yield [`math.${name}( ${ints.map(int)} )`, Math[name](...ints)];
      yield [`math.${name}( ${decs.map(dec)} ) = ${dec(Math[name](...decs))}`, true];
    }
    const clamped = a > b ? FAILS : Math.min(Math.max(ints[0], a), b);
    yield [`math.clamp( ${[ints[0], a, b].map(int)} )`, clamped];
  }
}
