local limit <const> = 1000000
local composite = {}

return function()
  for i = 1, limit do composite[i] = false end
  local count = 0
  for i = 2, limit - 1 do
    if not composite[i] then
      count = count + 1
      for j = i + i, limit - 1, i do composite[j] = true end
    end
  end
  return count
end
