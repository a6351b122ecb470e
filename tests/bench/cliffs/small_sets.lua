local n, sets, s = 200000, {}, 0
for i = 0, n - 1 do
  local members = {}
  for j = 1, 4 do members[(i * 31 + j * 7919) % n] = j end
  sets[i] = members
end
for i = 0, n - 1 do s = s + sets[i][(i * 31 + 7919) % n] end
print(s)
