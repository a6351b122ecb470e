-- Arrays of integers and of tables: quicksort, merge sort with a comparison, and edit distance.

local floor = math.floor

local seed = 7
local function random(n)
  seed = (seed * 2039 + 7919) % 1000003
  return seed % n
end

local function array(size, make)
  local made = {}
  for i = 1, size do made[i] = make(i - 1) end
  return made
end

local function quicksort(a, low, high)
  if low >= high then return end
  local pivot, middle = a[high], low
  for i = low, high - 1 do
    if a[i] < pivot then
      a[i], a[middle] = a[middle], a[i]
      middle = middle + 1
    end
  end
  a[middle], a[high] = pivot, a[middle]
  quicksort(a, low, middle - 1)
  return quicksort(a, middle + 1, high)
end

local function mergesort(a, low, high, before)
  if high - low == 1 then return { a[low] } end
  local middle = floor((low + high) / 2)
  local left, right = mergesort(a, low, middle, before), mergesort(a, middle, high, before)
  local merged, i, j = {}, 1, 1
  while true do
    local x, y = left[i], right[j]
    if y and (not x or before(y, x)) then
      merged[i + j - 1] = y
      j = j + 1
    elseif x then
      merged[i + j - 1] = x
      i = i + 1
    else
      return merged
    end
  end
end

local function min(a, b) return a < b and a or b end

local function distance(a, b, size)
  local above = array(size + 1, function(j) return j end)
  for i = 1, size do
    local row = { i }
    for j = 1, size do
      local change = above[j] + (a[i] == b[j] and 0 or 1)
      row[j + 1] = min(change, min(above[j + 1], row[j]) + 1)
    end
    above = row
  end
  return above[size + 1]
end

local numbers = array(100000, function() return random(1000000) end)
quicksort(numbers, 1, 100000)
local digest = 0
for _, n in ipairs(numbers) do digest = (digest * 31 + n) % 1000003 end
print("numbers " .. digest)

local people = array(30000, function(i) return { id = i, age = random(90), score = random(500) } end)
local ranked = mergesort(people, 1, 30000 + 1, function(a, b)
  return a.age < b.age or (a.age == b.age and a.score > b.score)
end)
digest = 0
for _, p in ipairs(ranked) do digest = (digest * 31 + p.id) % 1000003 end
print("people " .. digest)

local function base() return random(4) end
print("distance " .. distance(array(900, base), array(900, base), 900))
