local n, names, members, s = 100000, {}, {}, 0
for i = 0, n - 1 do names[i] = "k" .. i end
for _ = 1, 5 do
  for i = 0, n - 1 do members[names[i]] = 1 end
  for i = 3, n - 1 do members[names[i]] = nil end
end
for _ = 1, 300 do for _, v in pairs(members) do s = s + v end end
print(s)
