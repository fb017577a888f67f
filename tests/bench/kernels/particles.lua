local count <const> = 500
local frames <const> = 2000
local right <const> = 2047
local floor <const> = 1023
local x, y, speed_x, speed_y = {}, {}, {}, {}

local function move(i)
  speed_y[i] = speed_y[i] + 1
  x[i] = x[i] + speed_x[i]
  y[i] = y[i] + speed_y[i]
  if x[i] < 0 or x[i] > right then
    speed_x[i] = -speed_x[i]
    x[i] = x[i] + speed_x[i]
  end
  if y[i] > floor then
    y[i] = floor
    speed_y[i] = -(speed_y[i] * 7 // 8)
    if speed_y[i] > -4 then speed_y[i] = -20 - (i - 1) % 23 end
  end
end

return function()
  for i = 0, count - 1 do
    x[i + 1], y[i + 1] = i * 37 % right, i * 91 % floor
    speed_x[i + 1], speed_y[i + 1] = i % 31 - 15, 0
  end
  for _ = 1, frames do
    for i = 1, count do move(i) end
  end
  local sum = 0
  for i = 1, count do sum = (sum * 31 + x[i] + y[i]) & 0xffffff end
  return sum
end
