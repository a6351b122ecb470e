-- Maps that keep changing: a least-recently-used cache with text keys, and a tally with sparse integer keys.

local seed = 7
local function random(n)
  seed = (seed * 2039 + 7919) % 1000003
  return seed % n
end

local function unlink(entry)
  entry.older.newer = entry.newer
  entry.newer.older = entry.older
end

local function link(ring, entry)
  entry.older, entry.newer = ring.older, ring
  ring.older.newer = entry
  ring.older = entry
end

local function cache(room, load)
  local entries, size = {}, 0
  local ring = {}
  ring.older, ring.newer = ring, ring

  local function admit(key)
    if size < room then
      size = size + 1
    else
      local oldest = ring.newer
      unlink(oldest)
      entries[oldest.key] = nil
    end
    local entry = { key = key, value = load(key), older = false, newer = false }
    entries[key] = entry
    return entry
  end

  return function(key)
    local entry = entries[key]
    if entry then unlink(entry) else entry = admit(key) end
    link(ring, entry)
    return entry.value
  end
end

local loads = 0
local fetch = cache(2000, function(key)
  loads = loads + 1
  return "<page id=" .. key .. " load=" .. loads .. ">"
end)

local sections = { "news", "shop", "help", "user" }
local tally = {}
for _ = 1, 150000 do
  local id = random(1 + random(3000))
  local page = fetch("/" .. sections[random(4) + 1] .. "/" .. id)
  local bucket = id * 7919 + #page
  tally[bucket] = (tally[bucket] or 0) + 1
end

local buckets, weight = 0, 0
for bucket, n in pairs(tally) do
  buckets = buckets + 1
  weight = (weight + bucket % 1009 * n) % 1000003
end

print("loads " .. loads .. " buckets " .. buckets)
print("weight " .. weight)
