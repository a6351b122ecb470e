let seed = 7;
function random(n) {
  seed = (seed * 2039 + 7919) % 1000003;
  return seed % n;
}

function push(heap, entry) {
  let at = heap.length;
  for (; at > 0 && heap[(at - 1) >> 1].cost > entry.cost; at = (at - 1) >> 1) {
    heap[at] = heap[(at - 1) >> 1];
  }
  heap[at] = entry;
}

function pop(heap) {
  const top = heap[0];
  const last = heap.pop();
  for (let at = 0; at < heap.length; ) {
    const left = 2 * at + 1;
    const child = left + 1 < heap.length && heap[left + 1].cost < heap[left].cost ? left + 1 : left;
    const sinks = child < heap.length && heap[child].cost < last.cost;
    heap[at] = sinks ? heap[child] : last;
    at = sinks ? child : heap.length;
  }
  return top;
}

const count = 8000;
const graph = Array.from({ length: count }, (_, i) => {
  const edges = [{ to: (i + 1) % count, weight: 90 }];
  for (let left = 2 + random(5); left > 0; left--) {
    edges.push({ to: random(count), weight: 1 + random(100) });
  }
  return edges;
});

function distances(start) {
  const best = new Map([[start, 0]]);
  const heap = [{ node: start, cost: 0 }];
  while (heap.length > 0) {
    const { node, cost } = pop(heap);
    if (cost !== best.get(node)) continue;
    for (const edge of graph[node]) {
      const total = cost + edge.weight;
      if (total >= (best.get(edge.to) ?? 1000000)) continue;
      best.set(edge.to, total);
      push(heap, { node: edge.to, cost: total });
    }
  }
  return best;
}

let digest = 0;
for (let round = 0; round < 12; round++) {
  const best = distances(round * 97);
  for (let node = 0; node < count; node++) digest = (digest * 31 + best.get(node)) % 1000003;
}
console.log(`digest ${digest}`);
