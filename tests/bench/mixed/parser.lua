-- A small language: write formulas as text, scan and parse them, and evaluate the trees.

local byte, char, sub = string.byte, string.char, string.sub

local seed = 7
local function random(n)
  seed = (seed * 2039 + 7919) % 1000003
  return seed % n
end

local names = { "alpha", "beta", "gamma", "delta" }
local signs = { " + ", " * ", " - ", " + " }

local function formula(depth)
  if depth > 0 and random(8) > 0 then
    return "(" .. formula(depth - 1) .. signs[random(4) + 1] .. formula(depth - 1) .. ")"
  elseif random(2) == 0 then
    return names[random(4) + 1]
  end
  return tostring(random(1000))
end

local function isDigit(code) return code >= 48 and code <= 57 end
local function isLetter(code) return code >= 97 and code <= 122 end

local function scan(text)
  local tokens, count = {}, 0
  local function add(kind, value)
    count = count + 1
    tokens[count] = { kind = kind, value = value }
  end

  local at = 1
  local code = byte(text, at)
  while code do
    if isDigit(code) then
      local value = 0
      while code and isDigit(code) do
        value = value * 10 + code - 48
        at = at + 1
        code = byte(text, at)
      end
      add("number", value)
    elseif isLetter(code) then
      local first = at
      while code and isLetter(code) do
        at = at + 1
        code = byte(text, at)
      end
      add("name", sub(text, first, at - 1))
    else
      if code ~= 32 then add(char(code), 0) end
      at = at + 1
      code = byte(text, at)
    end
  end
  add("end", 0)
  return tokens
end

local function parse(tokens)
  local at = 1
  local function take()
    at = at + 1
    return tokens[at - 1]
  end
  local sum

  local function atom()
    local token = take()
    if token.kind ~= "(" then return token end
    local inner = sum()
    take()
    return inner
  end

  local function product(left)
    while tokens[at].kind == "*" do left = { kind = take().kind, left = left, right = atom() } end
    return left
  end

  function sum()
    local left = product(atom())
    while tokens[at].kind == "+" or tokens[at].kind == "-" do
      left = { kind = take().kind, left = left, right = product(atom()) }
    end
    return left
  end
  return sum()
end

local function evaluate(node, scope)
  local kind = node.kind
  if kind == "number" then return node.value end
  if kind == "name" then return scope[node.value] end
  local left, right = evaluate(node.left, scope), evaluate(node.right, scope)
  if kind == "+" then return (left + right) % 10007 end
  if kind == "*" then return left * right % 10007 end
  return (left - right + 10007) % 10007
end

local size, digest = 0, 0
for round = 0, 900 - 1 do
  local text = formula(7)
  size = size + #text
  local tree = parse(scan(text))
  for i = 0, 20 - 1 do
    digest = (digest * 31 + evaluate(tree, { alpha = i, beta = round, gamma = i * i, delta = 7 })) % 1000003
  end
end

print("bytes " .. size)
print("digest " .. digest)
