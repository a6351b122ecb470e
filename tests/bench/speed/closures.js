const adder = (n) => (x) => x + n;
const scaler = (n) => (x) => (x * n) % 10007;
const compose = (f, g) => (x) => g(f(x));

function account(balance) {
  const deposit = (n) => {
    balance += n;
  };
  return [deposit, () => balance];
}

let composed = 1;
for (let i = 0; i < 400000; i++) {
  const f = compose(adder(i % 100), scaler((i % 13) + 2));
  composed = f(f(composed));
}

let banked = 0;
for (let i = 0; i < 200000; i++) {
  const [deposit, read] = account(i % 1000);
  deposit(5);
  deposit(read());
  deposit(banked % 7);
  banked = (banked + read()) % 1000003;
}

let chain = adder(1);
for (let i = 1; i < 21; i++) chain = compose(chain, i % 2 === 0 ? adder(i) : scaler(i));
let chained = 0;
for (let i = 0; i < 100000; i++) chained = chain(chained + i);

console.log(`composed ${composed}\nbanked ${banked}\nchained ${chained}`);
