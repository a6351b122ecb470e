local n, q, s = 1000000, {}, 0
for i = 0, n - 1 do q[i * 100 + i % 13] = i % 7 end
for i = 0, n - 1 do s = s + q[i * 100 + i % 13] end
print(s)
