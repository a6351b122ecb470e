-- A simulation in floats: particles bounce in a box and repel the others in their cell of a grid.

local floor = math.floor

local seed = 7
local function random(n)
  seed = (seed * 2039 + 7919) % 1000003
  return seed % n
end

local function vector(x, y) return { x = x, y = y } end
local function plus(a, b) return vector(a.x + b.x, a.y + b.y) end
local function minus(a, b) return vector(a.x - b.x, a.y - b.y) end
local function times(a, k) return vector(a.x * k, a.y * k) end

local count, side, cells = 600, 100.0, 16
local particles = {}
for i = 1, count do
  particles[i] = {
    place = vector(random(1000) / 10.0, random(1000) / 10.0),
    speed = vector((random(200) - 100) / 50.0, (random(200) - 100) / 50.0),
  }
end

local bounces = 0
local function bounce(place, speed)
  if (place < 0.0 and speed < 0.0) or (place > side and speed > 0.0) then
    bounces = bounces + 1
    return -speed
  end
  return speed
end

local function cellOf(place)
  local cell = floor(place / side * cells)
  if cell < 0 then return 0 elseif cell >= cells then return cells - 1 end
  return cell
end

local contacts = 0
local function repel(a, b)
  local gap = minus(a.place, b.place)
  local square = gap.x * gap.x + gap.y * gap.y
  if square < 9.0 then
    local push = times(gap, 0.05 / (square + 0.5))
    a.speed = plus(a.speed, push)
    b.speed = minus(b.speed, push)
    contacts = contacts + 1
  end
end

local function step()
  local grid = {}
  for _, p in ipairs(particles) do
    local cell = cellOf(p.place.y) * cells + cellOf(p.place.x) + 1
    local others = grid[cell]
    local link = others
    while link do
      repel(p, link.car)
      link = link.cdr
    end
    grid[cell] = { car = p, cdr = others }
  end
  for _, p in ipairs(particles) do
    local place, speed = plus(p.place, times(p.speed, 0.25)), p.speed
    p.place = place
    speed.x = bounce(place.x, speed.x)
    speed.y = bounce(place.y, speed.y)
  end
end

for _ = 1, 300 do step() end

local energy = 0.0
for _, p in ipairs(particles) do energy = energy + p.speed.x * p.speed.x + p.speed.y * p.speed.y end
print("contacts " .. contacts .. " bounces " .. bounces)
print("energy " .. floor(energy * 1000.0))
