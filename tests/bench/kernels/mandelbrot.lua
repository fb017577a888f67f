local width <const> = 200
local height <const> = 150
local limit <const> = 200
local four <const> = 4 << 12

local function iterate(real, imaginary)
  local x, y = 0, 0
  for n = 0, limit - 1 do
    local xx, yy = x * x >> 12, y * y >> 12
    if xx + yy > four then return n end
    x, y = xx - yy + real, x * y // 2048 + imaginary
  end
  return limit
end

return function()
  local total = 0
  for row = 0, height - 1 do
    for column = 0, width - 1 do total = total + iterate(column * 60 - 8400, row * 60 - 4500) end
  end
  return total
end
