import { between, FAILS, found, length, pick, plain, quoted, several } from "./support.js";

const ints = (count = length()) => several(count, () => between(-20, 20));

function byItems(a, b) {
  const differing = a.findIndex((item, i) => i < b.length && item !== b[i]);
  return differing < 0 ? a.length - b.length : a[differing] - b[differing];
}

/** Changes to one array, among them `def`s that cut its run short or join it up again. */
function history() {
  const fields = ints();
  const steps = [`def a: ${plain(fields)}`];
  const size = () => [...fields, undefined].indexOf(undefined);
  const seen = several(40, () => {
    const [position, value, n] = [between(0, fields.length + 1), between(0, 99), size()];
    pick([
      () => {
        steps.push(`array.push( a, ${value} )`);
        fields[n] = value;
      },
      () => {
        steps.push("array.pop( a )");
        if (n > 0) fields[n - 1] = undefined;
      },
      () => {
        steps.push(`def a@${position}: udf`);
        fields[position] = undefined;
      },
      () => {
        steps.push(`sep( a ), def a@${n}: ${value}`);
        fields[n] = value;
      },
    ])();
    steps.push("array.push( seen, array.length( a ) )");
    return size();
  });
  return [`do def seen: {}, ${steps.join(", ")} for seen`, seen];
}

export function* arrays() {
  for (let round = 0; round < 80; round++) {
    const [a, b, value] = [ints(), ints(), between(-20, 20)];
    const [from, to] = several(2, () => between(-a.length - 2, a.length + 3));
    const [A, isInside] = [plain(a), from >= 0 && from < a.length];
    const after = (call) =>
      `do def a: ${A}, def result: array.${call} !? "udf" for cat( result, a )`;
    yield [`array.length( ${A} )`, a.length];
    yield [`array.indexOf( ${A}, ${value} )`, found(a.indexOf(value))];
    yield [`array.of( rseq( ${A} ) )`, a];
    yield [`array.filled( ${b.length}, ${value} )`, b.map(() => value)];
    yield [`array.slice( ${A}, ${from} )`, a.slice(from)];
    yield [`array.slice( ${A}, ${from}, ${to} )`, a.slice(from, to)];
    yield [`array.concat( ${A}, {}, ${plain(b)} )`, a.concat(b)];
    yield [`array.push( ${A}, 1, 2 )`, [...a, 1, 2]];
    yield [
      `array.insert( ${A}, ${from}, 99 )`,
      isInside || from === a.length ? a.toSpliced(from, 0, 99) : FAILS,
    ];
    yield [`array.reverse( ${A} )`, a.toReversed()];
    yield [after("pop( a )"), plain(a.at(-1)) + plain(a.slice(0, -1))];
    yield [
      after(`remove( a, ${from} )`),
      plain(a[from]) + plain(isInside ? a.toSpliced(from, 1) : a),
    ];
    yield history();

    yield [`array.sort( array.shuffle( ${A} ) )`, a.toSorted((x, y) => x - y)];
    yield [`array.sort( ${A}, [ x, y ] x % 5 > y % 5 )`, a.toSorted((x, y) => (y % 5) - (x % 5))];
    yield [`array.sortBy( ${A}, math.abs )`, a.toSorted((x, y) => Math.abs(x) - Math.abs(y))];
    const mixed = a.map((n) => pick([`${n}`, `${n}.0`, `${n}.5`]));
    yield [`array.sort( ${plain(mixed)} )`, mixed.toSorted((x, y) => x - y)];
    const rows = several(length(), () => several(between(0, 4), () => between(0, 3)));
    yield [`array.sort( ${plain(rows)} )`, rows.toSorted(byItems)];
    const words = rows.map((row) => row.map(() => pick([..."aBé￮😀"])).join(""));
    const byBytes = words.toSorted((x, y) => Buffer.compare(Buffer.from(x), Buffer.from(y)));
    yield [`join( rseq( array.sort( { ${words.map(quoted)} } ) ), "," )`, byBytes.join(",")];
  }
}

export function* iterators() {
  for (let round = 0; round < 60; round++) {
    const [a, b, least] = [ints(), ints(), between(-22, 22)];
    const [A, B] = [a, b].map((it) => pick([plain(it), `rseq( ${plain(it)} )`]));
    const [test, isBig] = [`[ n ] n > ${least}`, (n) => n > least];
    const stop = a.findIndex((n) => !isBig(n));
    yield [`array.of( iter.map( ${A}, [ n ] n * n ) )`, a.map((n) => n * n)];
    yield [`array.of( iter.filter( ${A}, ${test} ) )`, a.filter(isBig)];
    yield [`array.of( iter.takeWhile( ${A}, ${test} ) )`, a.slice(0, found(stop))];
    yield [`array.of( iter.enumerate( ${A} ) )`, [...a.entries()]];
    const zipped = a.slice(0, b.length).map((n, i) => [n, b[i]]);
    yield [`array.of( iter.zip( ${A}, ${B} ) )`, zipped];
    const rising = `iter.filter( iter.zip( ${A}, ${B} ), [ x, y ] x < y )`;
    yield [`array.of( ${rising} )`, zipped.filter(([x, y]) => x < y)];
    yield [`iter.find( ${A}, ${test} )`, a.find(isBig)];
    yield [`iter.any( ${A}, ${test} )`, a.some(isBig)];
    yield [`iter.all( ${A}, ${test} )`, a.every(isBig)];
    yield [`iter.count( ${A} )`, a.length];
    yield [`iter.sum( ${A} )`, a.reduce((x, y) => x + y, 0)];
  }
}
