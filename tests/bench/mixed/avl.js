let seed = 7;
function random(n) {
  seed = (seed * 2039 + 7919) % 1000003;
  return seed % n;
}

const height = (node) => (node ? node.height : 0);
const lean = (node) => height(node.left) - height(node.right);
const smallest = (node) => (node.left ? smallest(node.left) : node);

function measure(node) {
  node.height = 1 + Math.max(height(node.left), height(node.right));
  return node;
}

function rotateRight(node) {
  const top = node.left;
  node.left = top.right;
  top.right = measure(node);
  return measure(top);
}

function rotateLeft(node) {
  const top = node.right;
  node.right = top.left;
  top.left = measure(node);
  return measure(top);
}

function balance(node) {
  const tilt = lean(node);
  if (tilt > 1) {
    if (lean(node.left) < 0) node.left = rotateLeft(node.left);
    return rotateRight(node);
  }
  if (tilt < -1) {
    if (lean(node.right) > 0) node.right = rotateRight(node.right);
    return rotateLeft(node);
  }
  return measure(node);
}

function insert(node, key, value) {
  if (node === null) return { key, value, height: 1, left: null, right: null };
  if (key < node.key) node.left = insert(node.left, key, value);
  else if (key > node.key) node.right = insert(node.right, key, value);
  else {
    node.value = value;
    return node;
  }
  return balance(node);
}

function remove(node, key) {
  if (node === null) return null;
  if (key < node.key) node.left = remove(node.left, key);
  else if (key > node.key) node.right = remove(node.right, key);
  else if (node.left === null) return node.right;
  else if (node.right === null) return node.left;
  else {
    const heir = smallest(node.right);
    node.key = heir.key;
    node.value = heir.value;
    node.right = remove(node.right, heir.key);
  }
  return balance(node);
}

function find(node, key) {
  if (node === null) return null;
  return key === node.key ? node.value : find(key < node.key ? node.left : node.right, key);
}

function digest(node, sum) {
  if (node === null) return sum;
  return digest(node.right, (digest(node.left, sum) * 31 + node.key + node.value) % 1000003);
}

let [root, hits] = [null, 0];
for (let i = 0; i < 45000; i++) {
  root = insert(root, random(30000), i);
  if (find(root, random(30000)) !== null) hits++;
  if (i % 3 === 0) root = remove(root, random(30000));
}
console.log(`hits ${hits} height ${height(root)}\ndigest ${digest(root, 0)}`);
