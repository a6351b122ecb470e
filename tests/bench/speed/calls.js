const fib = (n) => (n < 2 ? n : fib(n - 1) + fib(n - 2));
const choose = (n, k) => (k === 0 || k === n ? 1 : choose(n - 1, k - 1) + choose(n - 1, k));

function walks(x, y, z) {
  if (x === 0 || y === 0 || z === 0) return 1;
  return walks(x - 1, y, z) + walks(x, y - 1, z) + walks(x, y, z - 1);
}

console.log(`fib ${fib(32)}\nchoose ${choose(23, 11)}\nwalks ${walks(6, 6, 5)}`);
