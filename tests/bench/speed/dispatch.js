const Square = {
  area: (s) => s.side * s.side,
  grow: (s, by) => (s.side = (s.side + by) % 50),
};
const Oblong = { area: (s) => s.w * s.h, grow: (s, by) => (s.w = (s.w + by) % 60) };
const Disc = { area: (s) => 3 * s.r * s.r, grow: (s, by) => (s.r = (s.r + by) % 30) };
const Crate = {
  area: (s) => 2 * (s.w * s.h + s.h * s.d + s.d * s.w),
  grow: (s, by) => (s.d = (s.d + by) % 20),
};
const Framed = {
  area: (s) => s.inner.class.area(s.inner) + s.border,
  grow: (s, by) => s.inner.class.grow(s.inner, by),
};

function make(kind, n) {
  if (kind === 0) return { class: Square, side: n };
  if (kind === 1) return { w: n, h: n + 2, class: Oblong };
  if (kind === 2) return { r: n, class: Disc };
  if (kind === 3) return { w: n, h: 3, d: 4, class: Crate };
  return { class: Framed, border: n, inner: make(n % 4, n) };
}

const shapes = [];
let seed = 11;
for (let i = 0; i < 1000; i++) {
  seed = (seed * 2039 + 7919) % 1000003;
  shapes.push(make(seed % 5, (seed % 17) + 1));
}

let total = 0;
for (let round = 0; round < 2400; round++) {
  for (const s of shapes) {
    s.class.grow(s, (round % 3) + 1);
    total = (total + s.class.area(s)) % 1000003;
  }
}
console.log(`area ${total}`);
