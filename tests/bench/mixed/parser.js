let seed = 7;
function random(n) {
  seed = (seed * 2039 + 7919) % 1000003;
  return seed % n;
}

const names = ["alpha", "beta", "gamma", "delta"];
const signs = [" + ", " * ", " - ", " + "];

function formula(depth) {
  if (depth > 0 && random(8) > 0) {
    return `(${formula(depth - 1)}${signs[random(4)]}${formula(depth - 1)})`;
  }
  return random(2) === 0 ? names[random(4)] : String(random(1000));
}

const isDigit = (code) => code >= 48 && code <= 57;
const isLetter = (code) => code >= 97 && code <= 122;

function scan(text) {
  const tokens = [];
  for (let at = 0; at < text.length; ) {
    if (text[at] === " ") at++;
    else if (isDigit(text.charCodeAt(at))) {
      let value = 0;
      while (isDigit(text.charCodeAt(at))) value = value * 10 + text.charCodeAt(at++) - 48;
      tokens.push({ kind: "number", value });
    } else if (isLetter(text.charCodeAt(at))) {
      let value = "";
      while (isLetter(text.charCodeAt(at))) value += text[at++];
      tokens.push({ kind: "name", value });
    } else tokens.push({ kind: text[at++], value: 0 });
  }
  tokens.push({ kind: "end", value: 0 });
  return tokens;
}

function parse(tokens) {
  let at = 0;
  function atom() {
    const token = tokens[at++];
    if (token.kind !== "(") return token;
    const inner = sum();
    at++;
    return inner;
  }
  function product() {
    let left = atom();
    while (tokens[at].kind === "*") left = { kind: tokens[at++].kind, left, right: atom() };
    return left;
  }
  function sum() {
    let left = product();
    while (tokens[at].kind === "+" || tokens[at].kind === "-") {
      left = { kind: tokens[at++].kind, left, right: product() };
    }
    return left;
  }
  return sum();
}

function evaluate(node, scope) {
  if (node.kind === "number") return node.value;
  if (node.kind === "name") return scope[node.value];
  const left = evaluate(node.left, scope);
  const right = evaluate(node.right, scope);
  if (node.kind === "+") return (left + right) % 10007;
  return (node.kind === "*" ? left * right : left - right + 10007) % 10007;
}

let [size, digest] = [0, 0];
for (let round = 0; round < 900; round++) {
  const text = formula(7);
  size += text.length;
  const tree = parse(scan(text));
  for (let i = 0; i < 20; i++) {
    const value = evaluate(tree, { alpha: i, beta: round, gamma: i * i, delta: 7 });
    digest = (digest * 31 + value) % 1000003;
  }
}
console.log(`bytes ${size}\ndigest ${digest}`);
