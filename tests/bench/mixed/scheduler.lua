-- A round-robin scheduler of coroutines that pass jobs to each other through mailboxes.

local wrap, yield = coroutine.wrap, coroutine.yield

local seed = 7
local function random(n)
  seed = (seed * 2039 + 7919) % 1000003
  return seed % n
end

local function queue() return { slots = {}, first = 1, next = 1 } end
local function isEmpty(q) return q.first == q.next end
local function put(q, item)
  q.slots[q.next] = item
  q.next = q.next + 1
end
local function take(q)
  local item = q.slots[q.first]
  q.slots[q.first] = nil
  q.first = q.first + 1
  return item
end

local ready, tasks, count = queue(), {}, 50

local function send(task, job)
  put(task.mailbox, job)
  if task.asleep then
    task.asleep = false
    put(ready, task)
  end
end

local function receive(task)
  if isEmpty(task.mailbox) then yield("sleep") end
  return take(task.mailbox)
end

local finished, digest = 0, 0
local function work(task)
  while true do
    local job = receive(task)
    local value = (job.value * 17 + task.id) % 1000003
    if job.hops == 0 then
      finished = finished + 1
      digest = (digest * 31 + value) % 1000003
    else
      send(tasks[random(count) + 1], { value = value, hops = job.hops - 1 })
    end
    if value % 4 == 0 then yield("pause") end
  end
end

for id = 0, count - 1 do
  local task = { id = id, mailbox = queue(), asleep = true }
  task.resume = wrap(function() work(task) end)
  tasks[id + 1] = task
end

local switches = 0
local function run()
  while not isEmpty(ready) do
    local task = take(ready)
    switches = switches + 1
    if task.resume() == "sleep" then task.asleep = true else put(ready, task) end
  end
end

for round = 0, 40 - 1 do
  for i = 0, 100 - 1 do send(tasks[i % count + 1], { value = round + i, hops = 80 }) end
  run()
end

print("finished " .. finished .. " switches " .. switches)
print("digest " .. digest)
