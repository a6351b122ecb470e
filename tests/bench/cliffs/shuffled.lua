local n, q, s = 1048576, {}, 0
for i = 0, n - 1 do q[i * 1021 & n - 1] = i % 7 end
for i = 0, n - 1 do s = s + q[i * 1021 & n - 1] end
print(s)
