-- A balanced search tree, changed in place: insert, look up, remove and walk.

local seed = 7
local function random(n)
  seed = (seed * 2039 + 7919) % 1000003
  return seed % n
end

local function height(node) return node and node.height or 0 end

local function measure(node)
  local left, right = height(node.left), height(node.right)
  node.height = 1 + (left > right and left or right)
  return node
end

local function rotateRight(node)
  local top = node.left
  node.left = top.right
  top.right = measure(node)
  return measure(top)
end

local function rotateLeft(node)
  local top = node.right
  node.right = top.left
  top.left = measure(node)
  return measure(top)
end

local function lean(node) return height(node.left) - height(node.right) end

local function balance(node)
  local tilt = lean(node)
  if tilt > 1 then
    if lean(node.left) < 0 then node.left = rotateLeft(node.left) end
    return rotateRight(node)
  elseif tilt < -1 then
    if lean(node.right) > 0 then node.right = rotateRight(node.right) end
    return rotateLeft(node)
  end
  return measure(node)
end

local function insert(node, key, value)
  if not node then return { key = key, value = value, height = 1, left = nil, right = nil } end
  if key < node.key then
    node.left = insert(node.left, key, value)
  elseif key > node.key then
    node.right = insert(node.right, key, value)
  else
    node.value = value
    return node
  end
  return balance(node)
end

local function smallest(node)
  while node.left do node = node.left end
  return node
end

local function remove(node, key)
  if not node then return nil end
  if key < node.key then
    node.left = remove(node.left, key)
  elseif key > node.key then
    node.right = remove(node.right, key)
  elseif not node.left then
    return node.right
  elseif not node.right then
    return node.left
  else
    local heir = smallest(node.right)
    node.key, node.value = heir.key, heir.value
    node.right = remove(node.right, heir.key)
  end
  return balance(node)
end

local function find(node, key)
  while node do
    if key < node.key then node = node.left
    elseif key > node.key then node = node.right
    else return node.value end
  end
end

local function digest(node, acc)
  if not node then return acc end
  return digest(node.right, (digest(node.left, acc) * 31 + node.key + node.value) % 1000003)
end

local root, hits = nil, 0
for i = 0, 45000 - 1 do
  root = insert(root, random(30000), i)
  if find(root, random(30000)) then hits = hits + 1 end
  if i % 3 == 0 then root = remove(root, random(30000)) end
end

print("hits " .. hits .. " height " .. height(root))
print("digest " .. digest(root, 0))
