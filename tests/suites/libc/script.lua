-- Uses each of Lua's libraries that leans on the C library. The host's Lua must print the same.
local pond = require "pond"
print(arg[0], arg[1], pond.greet("duck"), os.getenv("POND"))

print(string.format("%5.2f %g %a %q %x %-6s|", math.pi, 1e100, 0.1, 1 / 3, -1, "ab"))
print(2 ^ 0.5, 10 // 3.0, 7 % -2.5, math.fmod(7, 3), 1e308 * 10, math.maxinteger // -7)
print(math.sin(1e22), math.exp(1), math.log(8, 2), math.atan(1, -1), tonumber("0x1.8p3"))
print(string.unpack("<d", string.pack("<d", 5e-324)), utf8.len("žluťoučký"), ("Ab"):upper())

local file = assert(io.open("notes/a long name.txt", "w+"))
for i = 1, 2000 do file:write(i, " ", i / 7, "\n") end
print(file:seek("cur"), file:seek("set", 18), file:read("l", "n", "n"))
file:close()
assert(os.rename("notes/a long name.txt", "result.txt"))
local sum = 0
for line in io.lines("result.txt") do sum = sum + line:match(" (.*)") end
print(sum, io.open("missing"))
print(io.tmpfile():write("temporary"):seek("end"), os.remove("notes/old.txt"), os.remove("notes"))

print(os.date("!%c %j", 1e9), os.time { year = 2100, month = 14, day = -3 }, os.clock() >= 0)
print(pcall(error, "thrown"), coroutine.wrap(function() pcall(coroutine.yield, "yielded") end)())
local function deep() return 1 + deep() end
print((pcall(deep)), pcall(load("return " .. ("("):rep(300)) or error, "too deep"))
print(io.read("n", "l", "a"))
os.exit(3)
