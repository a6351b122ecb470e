const [side, most] = [600, 250];

function turns(cx, cy) {
  let n = 0;
  for (let x = 0, y = 0; n !== most && x * x + y * y <= 4; n++) {
    const next = x * x - y * y + cx;
    y = 2 * x * y + cy;
    x = next;
  }
  return n;
}

const along = (centre, i) => centre + (2.8 * (i - side / 2)) / side;

let sum = 0;
for (let y = 0; y < side; y++) {
  for (let x = 0; x < side; x++) sum += turns(along(-0.65, x), along(0, y));
}
console.log(`turns ${sum}`);
