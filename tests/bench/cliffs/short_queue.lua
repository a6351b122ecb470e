local q = {}
for i = 0, 2999999 do q[i] = i; if i >= 10 then q[(i - 10)] = nil end end
print(q[2999999])
