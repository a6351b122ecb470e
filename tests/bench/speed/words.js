const syllables = "ka lo mi ne su tor van el ish pru do gam ri ost be yun".split(" ");

let seed = 5;
function random(n) {
  seed = (seed * 2039 + 7919) % 1000003;
  return seed % n;
}

function word() {
  const start = syllables[random(16)] + syllables[random(16)];
  return random(3) === 0 ? start : start + syllables[random(16)];
}

const counts = new Map();
let [size, weight] = [0, 0];
for (let n = 0; n < 70000; n++) {
  const parts = [];
  for (let i = 0; i < 12; i++) parts.push(word());
  const text = parts.join(" ");
  size += text.length;
  for (const key of text.split(" ")) counts.set(key, (counts.get(key) ?? 0) + 1);
}
for (const [key, n] of counts) weight = (weight + n * n * key.length) % 1000003;
console.log(`bytes ${size}\ndistinct ${counts.size}\nweight ${weight}`);
