function move(b) {
  b.x += b.dx;
  b.y += b.dy;
  if (b.x < 0 || b.x > 500) {
    b.dx = -b.dx;
    b.bounces++;
  }
  if (b.y < 0 || b.y > 300) {
    b.dy = -b.dy;
    b.bounces++;
  }
}

const balls = [];
for (let i = 0; i < 100; i++) {
  balls.push({
    x: (i * 37) % 500,
    y: (i * 91) % 300,
    dx: (i % 7) + 1,
    dy: (i % 5) + 1,
    bounces: 0,
  });
}
for (let step = 0; step < 50000; step++) for (const b of balls) move(b);

console.log(`place ${balls.reduce((sum, b) => (sum * 31 + b.x * 7 + b.y + 100) % 1000003, 0)}`);
console.log(`bounces ${balls.reduce((sum, b) => sum + b.bounces, 0)}`);
