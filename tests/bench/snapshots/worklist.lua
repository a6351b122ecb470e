local n, s, taken = 5000, {}, 0
for i = 0, n - 1 do s[tostring(i)] = 1 end
for _ = 1, n do
  local keys, count = {}, 0
  for key in pairs(s) do count = count + 1; keys[count] = key end
  s[keys[1]] = nil
  taken = taken + 1
end
print(taken)
