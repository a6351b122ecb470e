let seed = 7;
function random(n) {
  seed = (seed * 2039 + 7919) % 1000003;
  return seed % n;
}

const array = (length, make) => Array.from({ length }, (_, i) => make(i));

function quicksort(a, low, high) {
  if (low >= high) return;
  const pivot = a[high];
  let store = low;
  for (let i = low; i < high; i++) {
    if (a[i] >= pivot) continue;
    const item = a[i];
    a[i] = a[store];
    a[store++] = item;
  }
  a[high] = a[store];
  a[store] = pivot;
  quicksort(a, low, store - 1);
  quicksort(a, store + 1, high);
}

function mergesort(a, low, high, before) {
  if (high - low === 1) return [a[low]];
  const left = mergesort(a, low, (low + high) >> 1, before);
  const right = mergesort(a, (low + high) >> 1, high, before);
  const merged = [];
  for (let i = 0, j = 0; i + j < high - low; ) {
    const takesRight = j < right.length && (i === left.length || before(right[j], left[i]));
    merged.push(takesRight ? right[j++] : left[i++]);
  }
  return merged;
}

function distance(a, b, size) {
  let above = array(size + 1, (j) => j);
  for (let i = 0; i < size; i++) {
    const row = [i + 1];
    for (let j = 0; j < size; j++) {
      const change = above[j] + (a[i] === b[j] ? 0 : 1);
      row.push(Math.min(change, Math.min(above[j + 1], row[j]) + 1));
    }
    above = row;
  }
  return above[size];
}

const numbers = array(100000, () => random(1000000));
quicksort(numbers, 0, 100000 - 1);
console.log(`numbers ${numbers.reduce((sum, n) => (sum * 31 + n) % 1000003, 0)}`);

const people = array(30000, (id) => ({ id, age: random(90), score: random(500) }));
const before = (a, b) => a.age < b.age || (a.age === b.age && a.score > b.score);
const ranked = mergesort(people, 0, 30000, before);
console.log(`people ${ranked.reduce((sum, p) => (sum * 31 + p.id) % 1000003, 0)}`);

const base = () => random(4);
console.log(`distance ${distance(array(900, base), array(900, base), 900)}`);
