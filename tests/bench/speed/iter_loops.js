function longEach(n) {
  let sum = 0;
  for (let i = 0; i < n; i++) sum = (sum + i * 3) % 1000003;
  return sum;
}

function nestedFold(n) {
  let sum = 0;
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) sum = (sum + i * j) % 1000003;
  return sum;
}

function shortEach(n) {
  let hits = 0;
  for (let i = 0; i < n; i++) for (let j = 0; j < 16; j += 2) if ((i + j) % 3 === 0) hits++;
  return hits;
}

console.log(`each ${longEach(16000000)}\nfold ${nestedFold(4000)}\nshort ${shortEach(1000000)}`);
