const bodies = [{ x: 0, y: 0, z: 0, vx: 0, vy: 0, vz: 0, mass: 1 }];
for (let i = 1; i < 6; i++) {
  const [radius, side] = [i * i + 1, i % 2 === 0 ? 1 : -1];
  const vy = side * (1 / Math.sqrt(radius));
  bodies.push({ x: side * radius, y: 0, z: 0.01 * i, vx: 0, vy, vz: 0, mass: 0.00001 * i });
}

function step(dt) {
  for (let i = 0; i < bodies.length; i++) {
    const a = bodies[i];
    for (let j = i + 1; j < bodies.length; j++) {
      const b = bodies[j];
      const dx = b.x - a.x;
      const dy = b.y - a.y;
      const dz = b.z - a.z;
      const d2 = dx * dx + dy * dy + dz * dz;
      const pull = dt / (d2 * Math.sqrt(d2));
      const onA = b.mass * pull;
      const onB = a.mass * pull;
      a.vx += dx * onA;
      a.vy += dy * onA;
      a.vz += dz * onA;
      b.vx -= dx * onB;
      b.vy -= dy * onB;
      b.vz -= dz * onB;
    }
    a.x += a.vx * dt;
    a.y += a.vy * dt;
    a.z += a.vz * dt;
  }
}
for (let n = 0; n < 120000; n++) step(0.005);

const fixed = (v) => Math.trunc((v + 100) * 1000);
for (const b of bodies) console.log(`body ${fixed(b.x)} ${fixed(b.y)} ${fixed(b.z)}`);
