function* player(factor) {
  let ball = yield;
  for (let hits = 1; ; hits++) ball = yield (ball * factor + hits) % 1000003;
}

let ball = 1;
for (let match = 0; match < 160; match++) {
  const [ping, pong] = [player(17), player(23)];
  ping.next();
  pong.next();
  for (let stroke = 0; stroke < 10000; stroke++) ball = pong.next(ping.next(ball).value).value;
}
console.log(`ball ${ball}`);
