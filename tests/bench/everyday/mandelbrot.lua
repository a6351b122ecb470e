local side, most = 600, 250

local function turns(cx, cy)
  local x, y, n = 0.0, 0.0, 0
  while n ~= most and x * x + y * y <= 4.0 do
    x, y, n = x * x - y * y + cx, 2.0 * x * y + cy, n + 1
  end
  return n
end

local function along(centre, i) return centre + 2.8 * (i - side / 2) / side end

local sum = 0
for y = 0, side - 1 do
  for x = 0, side - 1 do sum = sum + turns(along(-0.65, x), along(0.0, y)) end
end
print("turns " .. sum)
