local q, s = {}, 0
for i = 1, 1000000 do q[i] = 1 end
for _ = 1, 2000000 do for _, v in pairs(q) do s = s + v; break end end
print(s)
