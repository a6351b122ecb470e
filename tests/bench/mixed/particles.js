let seed = 7;
function random(n) {
  seed = (seed * 2039 + 7919) % 1000003;
  return seed % n;
}

const vector = (x, y) => ({ x, y });
const plus = (a, b) => vector(a.x + b.x, a.y + b.y);
const minus = (a, b) => vector(a.x - b.x, a.y - b.y);
const times = (a, k) => vector(a.x * k, a.y * k);

const [side, cells] = [100, 16];
const particles = Array.from({ length: 600 }, () => ({
  place: vector(random(1000) / 10, random(1000) / 10),
  speed: vector((random(200) - 100) / 50, (random(200) - 100) / 50),
}));
let [bounces, contacts] = [0, 0];

function bounce(place, speed) {
  if (!((place < 0 && speed < 0) || (place > side && speed > 0))) return speed;
  bounces++;
  return -speed;
}

const cellOf = (place) => Math.max(0, Math.min(cells - 1, Math.trunc((place / side) * cells)));

function repel(a, b) {
  const gap = minus(a.place, b.place);
  const square = gap.x * gap.x + gap.y * gap.y;
  if (square >= 9) return;
  const push = times(gap, 0.05 / (square + 0.5));
  a.speed = plus(a.speed, push);
  b.speed = minus(b.speed, push);
  contacts++;
}

function step() {
  const grid = [];
  for (const p of particles) {
    const cell = cellOf(p.place.y) * cells + cellOf(p.place.x);
    for (let others = grid[cell]; others; others = others.cdr) repel(p, others.car);
    grid[cell] = { car: p, cdr: grid[cell] };
  }
  for (const p of particles) {
    p.place = plus(p.place, times(p.speed, 0.25));
    p.speed.x = bounce(p.place.x, p.speed.x);
    p.speed.y = bounce(p.place.y, p.speed.y);
  }
}

for (let tick = 0; tick < 300; tick++) step();
const energy = particles.reduce((sum, { speed: { x, y } }) => sum + x * x + y * y, 0);
console.log(`contacts ${contacts} bounces ${bounces}\nenergy ${Math.trunc(energy * 1000)}`);
