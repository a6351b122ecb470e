local n, nodes, seen, s = 500000, {}, {}, 0
for i = 0, n - 1 do nodes[i] = { id = i } end
for i = 0, n - 1 do seen[nodes[i]] = i % 7 end
for i = 0, n - 1 do s = s + seen[nodes[i]] end
print(s)
