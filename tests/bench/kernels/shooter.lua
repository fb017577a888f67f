local width <const> = 128
local height <const> = 64
local ship = { 0x18, 0x18, 0x3c, 0x7e, 0xff, 0xdb }
local rock = { 0x3c, 0x7e, 0xf7, 0xff, 0x6e, 0x3c }
local abs = math.abs

local screen, rocks, shots = {}, {}, {}
local ship_x, score, seed

local function random(limit)
  seed = (seed * 25173 + 13849) & 0xffff
  return (seed >> 8) % limit
end

local function plot(x, y, color)
  if x >= 0 and x < width and y >= 0 and y < height then screen[y * width + x + 1] = color end
end

local function draw(sprite, x, y, color)
  for row, bits in ipairs(sprite) do
    for column = 0, 7 do
      if bits >> column & 1 == 1 then plot(x + column, y + row - 1, color) end
    end
  end
end

local function drop(target)
  target.x = random(width - 8)
  target.y = -6 - random(40)
  target.speed = 1 + random(2)
  return target
end

local function update(frame)
  local lowest = rocks[1]
  for _, target in ipairs(rocks) do
    target.y = target.y + target.speed
    if target.y >= height then drop(target) end
    if target.y > lowest.y then lowest = target end
  end
  if lowest.x < ship_x then ship_x = ship_x - 1 elseif lowest.x > ship_x then ship_x = ship_x + 1 end

  local loaded = frame % 4 == 0
  for _, shot in ipairs(shots) do
    if shot.live then
      shot.y = shot.y - 3
      shot.live = shot.y >= 0
      for _, target in ipairs(rocks) do
        if shot.live and abs(shot.x - target.x - 4) <= 4 and abs(shot.y - target.y - 3) <= 3 then
          shot.live = false
          score = score + 1
          drop(target)
        end
      end
    elseif loaded then
      shot.x, shot.y, shot.live = ship_x + 4, height - 8, true
      loaded = false
    end
  end
end

return function()
  seed, score, ship_x = 5, 0, 60
  for i = 1, 12 do rocks[i] = drop({}) end
  for i = 1, 6 do shots[i] = { x = 0, y = 0, live = false } end
  for frame = 0, 2999 do
    update(frame)
    -- Lua has no fill, so a new table with no entries is the cheapest blank screen.
    screen = {}
    draw(ship, ship_x, height - 6, 1)
    for _, target in ipairs(rocks) do draw(rock, target.x, target.y, 2) end
    for _, shot in ipairs(shots) do
      if shot.live then plot(shot.x, shot.y, 3) end
    end
  end
  local sum = score
  for i = 1, width * height do sum = (sum * 31 + (screen[i] or 0)) & 0xffffff end
  return sum
end
