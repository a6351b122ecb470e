function gcd(a, b) {
  while (a !== b) {
    if (a > b) a -= b;
    else b -= a;
  }
  return a;
}

function gcdSum(n) {
  let sum = 0;
  for (let k = 1; k <= n; k++) sum += gcd(n, k);
  return sum;
}

function mix(n, start) {
  let sum = start;
  for (let i = 1; i <= n; i++) sum = (sum * 31 + i) % 1000003;
  return sum;
}

let [total, mixed] = [0, 7];
for (let n = 1; n <= 1200; n++) total = (total + gcdSum(n)) % 1000003;
for (let round = 0; round < 150; round++) mixed = mix(100000, mixed);
console.log(`gcd ${total}\nmix ${mixed}`);
