local n, q, s = 2000000, {}, 0
for i = 0, n - 1 do q[n - i] = i % 7 end
for i = 0, n - 1 do s = s + q[n - i] end
print(s)
