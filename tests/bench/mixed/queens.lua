-- Backtracking search: count the ways to place queens, then knight's tours of a small board.

local function queens(n)
  local columns, rising, falling = {}, {}, {}
  for i = 1, 2 * n do columns[i], rising[i], falling[i] = false, false, false end

  local function mark(row, column, taken)
    columns[column] = taken
    rising[row + column] = taken
    falling[row - column + n] = taken
  end

  local function place(row)
    if row > n then return 1 end
    local found = 0
    for column = 1, n do
      if not (columns[column] or rising[row + column] or falling[row - column + n]) then
        mark(row, column, true)
        found = found + place(row + 1)
        mark(row, column, false)
      end
    end
    return found
  end
  return place(1)
end

local moves = {
  { x = 1, y = 2 }, { x = 2, y = 1 }, { x = 2, y = -1 }, { x = 1, y = -2 },
  { x = -1, y = -2 }, { x = -2, y = -1 }, { x = -2, y = 1 }, { x = -1, y = 2 },
}

local function tours(size, startX, startY)
  local seen, found = {}, 0
  local function visit(x, y, left)
    local square = y * size + x + 1
    if x < 0 or y < 0 or x >= size or y >= size or seen[square] then return end
    if left == 1 then
      found = found + 1
      return
    end
    seen[square] = true
    for _, move in ipairs(moves) do visit(x + move.x, y + move.y, left - 1) end
    seen[square] = nil
  end
  visit(startX, startY, size * size)
  return found
end

print("queens " .. queens(9))
print("tours " .. tours(5, 2, 2))
