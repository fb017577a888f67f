-- Calls a kernel's tick for a number of seconds, and prints its result and its best time in seconds.
local tick = dofile(arg[1])
local best, stop, result = math.huge, os.clock() + tonumber(arg[2]), nil
repeat
  local start = os.clock()
  result = tick()
  best = math.min(best, os.clock() - start)
until os.clock() >= stop
print(string.format("%d %.9f", result, best))
