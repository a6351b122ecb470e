function build(depth, value) {
  if (depth === 0) return null;
  return { value, left: build(depth - 1, value + 1), right: build(depth - 1, value + 2) };
}

const total = (tree) => (tree ? tree.value + total(tree.left) + total(tree.right) : 0);

function churn(depth, times) {
  let sum = 0;
  for (let i = 0; i < times; i++) sum = (sum + total(build(depth, i % 10))) % 1000003;
  return sum;
}

const kept = build(16, 1);
console.log(`small ${churn(5, 12000)}\nmedium ${churn(10, 360)}\nlarge ${churn(15, 11)}`);
console.log(`kept ${total(kept)}`);
