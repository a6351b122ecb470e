let seed = 7;
function random(n) {
  seed = (seed * 2039 + 7919) % 1000003;
  return seed % n;
}

const [ready, tasks, count] = [[], [], 50];
let [finished, digest, switches] = [0, 0, 0];

function send(task, job) {
  task.mailbox.push(job);
  if (task.asleep) ready.push(task);
  task.asleep = false;
}

function* work(task) {
  for (;;) {
    if (task.mailbox.length === 0) yield "sleep";
    const job = task.mailbox.shift();
    const value = (job.value * 17 + task.id) % 1000003;
    if (job.hops === 0) {
      finished++;
      digest = (digest * 31 + value) % 1000003;
    } else send(tasks[random(count)], { value, hops: job.hops - 1 });
    if (value % 4 === 0) yield "pause";
  }
}

for (let id = 0; id < count; id++) {
  const task = { id, mailbox: [], asleep: true };
  task.fiber = work(task);
  tasks.push(task);
}

for (let round = 0; round < 40; round++) {
  for (let i = 0; i < 100; i++) send(tasks[i % count], { value: round + i, hops: 80 });
  while (ready.length > 0) {
    const task = ready.shift();
    switches++;
    if (task.fiber.next().value === "sleep") task.asleep = true;
    else ready.push(task);
  }
}
console.log(`finished ${finished} switches ${switches}\ndigest ${digest}`);
