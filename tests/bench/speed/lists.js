const cons = (car, cdr) => ({ car, cdr });
const map = (xs, f) => xs && cons(f(xs.car), map(xs.cdr, f));

function upTo(n) {
  let rest = null;
  for (let i = n; i > 0; i--) rest = cons(i, rest);
  return rest;
}

function filter(xs, keep) {
  if (xs === null) return null;
  return keep(xs.car) ? cons(xs.car, filter(xs.cdr, keep)) : filter(xs.cdr, keep);
}

function reverse(xs) {
  let rest = null;
  for (let cell = xs; cell; cell = cell.cdr) rest = cons(cell.car, rest);
  return rest;
}

let digest = 0;
for (let round = 0; round < 1200; round++) {
  const scaled = map(upTo(500), (x) => x * 7 + round);
  const kept = filter(scaled, (x) => x % 3 !== 0);
  for (let cell = reverse(kept); cell; cell = cell.cdr) digest = (digest * 31 + cell.car) % 1000003;
}
console.log(`digest ${digest}`);
