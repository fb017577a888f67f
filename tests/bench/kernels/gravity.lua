local count <const> = 24
local step <const> = 0.01
local sqrt = math.sqrt

local function attract(a, b)
  local dx, dy = b.x - a.x, b.y - a.y
  local squared = dx * dx + dy * dy + 0.5
  local pull = step / (squared * sqrt(squared))
  a.speed_x = a.speed_x + dx * b.mass * pull
  a.speed_y = a.speed_y + dy * b.mass * pull
  b.speed_x = b.speed_x - dx * a.mass * pull
  b.speed_y = b.speed_y - dy * a.mass * pull
end

return function()
  local bodies = {}
  for i = 0, count - 1 do
    bodies[i + 1] = { x = i * 7.0 % 11, y = i * 5.0 % 13, speed_x = 0.0, speed_y = 0.0, mass = 1 + i / 8 }
  end
  for _ = 1, 2000 do
    for i = 1, count do
      for j = i + 1, count do attract(bodies[i], bodies[j]) end
    end
    for _, body in ipairs(bodies) do
      body.x = body.x + body.speed_x * step
      body.y = body.y + body.speed_y * step
    end
  end
  local sum = 0
  for _, body in ipairs(bodies) do sum = sum + (body.x * body.x + body.y * body.y) end
  return math.floor(sum * 1000)
end
