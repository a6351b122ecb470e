function queens(n) {
  const [columns, rising, falling] = [0, 1, 2].map(() => Array(2 * n).fill(false));
  function mark(row, column, taken) {
    columns[column] = taken;
    rising[row + column] = taken;
    falling[row - column + n] = taken;
  }
  function place(row) {
    if (row === n) return 1;
    let found = 0;
    for (let column = 0; column < n; column++) {
      if (columns[column] || rising[row + column] || falling[row - column + n]) continue;
      mark(row, column, true);
      found += place(row + 1);
      mark(row, column, false);
    }
    return found;
  }
  return place(0);
}

const moves = [1, 2, 2, 1, -1, -2, -2, -1].map((x, at) => ({
  x,
  y: [2, 1, -1, -2, -2, -1, 1, 2][at],
}));

function tours(size, startX, startY) {
  const seen = [];
  let found = 0;
  function visit(x, y, left) {
    const square = y * size + x;
    if (x < 0 || y < 0 || x >= size || y >= size || seen[square]) return;
    if (left === 1) found++;
    else {
      seen[square] = true;
      for (const move of moves) visit(x + move.x, y + move.y, left - 1);
      seen[square] = false;
    }
  }
  visit(startX, startY, size * size);
  return found;
}

console.log(`queens ${queens(9)}\ntours ${tours(5, 2, 2)}`);
