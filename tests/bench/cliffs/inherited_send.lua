local Base = {}
Base.__index = Base
function Base:plus(n) return self.x + n end
local Middle = setmetatable({}, Base)
Middle.__index = Middle
local Leaf = setmetatable({}, Middle)
Leaf.__index = Leaf
local objects = { setmetatable({ x = 1 }, Base), setmetatable({ x = 2 }, Middle), setmetatable({ x = 3 }, Leaf) }
local s = 0
for i = 0, 3999999 do s = objects[i % 3 + 1]:plus(s) end
print(s)
