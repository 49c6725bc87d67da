-- Calls, trees, sorting, patterns, and compiling small chunks.
local function fib(n) if n < 2 then return n end return fib(n - 1) + fib(n - 2) end
local function tree(d) if d == 0 then return {} end return {tree(d - 1), tree(d - 1)} end
local function count(t) return t[1] and 1 + count(t[1]) + count(t[2]) or 1 end

local sum = 0
for round = 1, tonumber(arg[1]) do
  sum = sum + fib(22) + count(tree(12))
  local t, x = {}, round
  for i = 1, 5000 do x = (x * 1103 + 12345) % 65536; t[i] = x end
  table.sort(t); sum = sum + t[100]
  local words, seen = {}, {}
  for i = 1, 3000 do words[i] = string.format('w%d', t[i] % 500) end
  local text = table.concat(words, ' ')
  for word in text:gmatch('%w+') do seen[word] = (seen[word] or 0) + 1 end
  sum = sum + (seen.w7 or 0) + #text:gsub('w1', 'x')
  for i = 1, 200 do sum = sum + load('local a = ' .. i .. ' return a * 2 + 1')() end
end
io.write(sum .. '\n')
