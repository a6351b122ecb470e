function sieve(size) {
  const isPrime = [];
  for (let i = 0; i < size; i++) isPrime[i] = true;
  let [found, sum] = [0, 0];
  for (let i = 2; i < size; i++) {
    if (!isPrime[i]) continue;
    found++;
    sum = (sum + i) % 1000003;
    for (let k = i + i; k < size; k += i) isPrime[k] = false;
  }
  return [found, sum];
}

let [primes, digest] = [0, 0];
for (let round = 0; round < 40; round++) {
  const [found, sum] = sieve(200000 + round * 1000);
  primes += found;
  digest = (digest * 31 + sum) % 1000003;
}
console.log(`primes ${primes}\ndigest ${digest}`);
