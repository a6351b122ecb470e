let seed = 7;
function random(n) {
  seed = (seed * 2039 + 7919) % 1000003;
  return seed % n;
}

function unlink(entry) {
  entry.older.newer = entry.newer;
  entry.newer.older = entry.older;
}

function link(ring, entry) {
  entry.older = ring.older;
  entry.newer = ring;
  ring.older.newer = entry;
  ring.older = entry;
}

function cache(room, load) {
  const entries = new Map();
  const ring = { key: null, value: null, older: null, newer: null };
  ring.older = ring.newer = ring;
  function admit(key) {
    if (entries.size === room) {
      entries.delete(ring.newer.key);
      unlink(ring.newer);
    }
    const entry = { key, value: load(key), older: null, newer: null };
    entries.set(key, entry);
    return entry;
  }
  return (key) => {
    const found = entries.get(key);
    if (found) unlink(found);
    const entry = found ?? admit(key);
    link(ring, entry);
    return entry.value;
  };
}

let [loads, weight] = [0, 0];
const fetchPage = cache(2000, (key) => `<page id=${key} load=${++loads}>`);
const sections = ["news", "shop", "help", "user"];
const tally = new Map();
for (let i = 0; i < 150000; i++) {
  const id = random(1 + random(3000));
  const bucket = id * 7919 + fetchPage(`/${sections[random(4)]}/${id}`).length;
  tally.set(bucket, (tally.get(bucket) ?? 0) + 1);
}
for (const [bucket, n] of tally) weight = (weight + (bucket % 1009) * n) % 1000003;
console.log(`loads ${loads} buckets ${tally.size}\nweight ${weight}`);
