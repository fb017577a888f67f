local count <const> = 4000
local items = {}

return function()
  local seed = 1
  for i = 1, count do
    seed = (seed * 25173 + 13849) & 0xffff
    items[i] = seed >> 3
  end
  for i = 2, count do
    local item, j = items[i], i - 1
    while j >= 1 and items[j] > item do
      items[j + 1] = items[j]
      j = j - 1
    end
    items[j + 1] = item
  end
  local sum = 0
  for i = 1, count do sum = (sum * 31 + items[i]) & 0xffffff end
  return sum
end
