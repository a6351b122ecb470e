local n, q, s = 100000, {}, 0
for _ = 1, 40 do
  for i = 1, n do q[i] = 1 end
  for i = n, 1, -1 do s = s + q[i]; q[i] = nil end
end
print(s)
