-- Dijkstra's shortest paths over a random graph, with a binary heap of entries.

local floor = math.floor

local seed = 7
local function random(n)
  seed = (seed * 2039 + 7919) % 1000003
  return seed % n
end

local function push(heap, entry)
  local slots = heap.slots
  local at = heap.size + 1
  heap.size = at
  while at > 1 do
    local parent = floor(at / 2)
    if slots[parent].cost <= entry.cost then break end
    slots[at] = slots[parent]
    at = parent
  end
  slots[at] = entry
end

local function pop(heap)
  local slots = heap.slots
  local top, last = slots[1], slots[heap.size]
  local size = heap.size - 1
  heap.size = size
  local at = 1
  while true do
    local child = 2 * at
    if child < size and slots[child + 1].cost < slots[child].cost then child = child + 1 end
    if child > size or slots[child].cost >= last.cost then break end
    slots[at] = slots[child]
    at = child
  end
  slots[at] = last
  return top
end

local count = 8000
local graph = {}
for i = 1, count do
  local edges = { { to = i % count + 1, weight = 90 } }
  for k = 2, 3 + random(5) do edges[k] = { to = random(count) + 1, weight = 1 + random(100) } end
  graph[i] = edges
end

local function distances(start)
  local best = { [start] = 0 }
  local heap = { slots = {}, size = 0 }
  push(heap, { node = start, cost = 0 })
  while heap.size > 0 do
    local entry = pop(heap)
    local node, cost = entry.node, entry.cost
    if cost == best[node] then
      for _, edge in ipairs(graph[node]) do
        local total = cost + edge.weight
        if total < (best[edge.to] or 1000000) then
          best[edge.to] = total
          push(heap, { node = edge.to, cost = total })
        end
      end
    end
  end
  return best
end

local digest = 0
for round = 0, 12 - 1 do
  local best = distances(round * 97 + 1)
  for node = 1, count do digest = (digest * 31 + best[node]) % 1000003 end
end

print("digest " .. digest)
