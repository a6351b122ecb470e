local q = {}
for i = 0, 2999999 do q[i * -3] = i; if i >= 100000 then q[(i - 100000) * -3] = nil end end
print(q[2999999 * -3])
