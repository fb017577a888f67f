local width <const> = 96
local height <const> = 60
local cells <const> = width * height
local generations <const> = 60
local board, next = {}, {}

local function count_around(x, y)
  local around = 0
  for dy = -1, 1 do
    for dx = -1, 1 do
      if dx ~= 0 or dy ~= 0 then around = around + board[(y + dy) % height * width + (x + dx) % width + 1] end
    end
  end
  return around
end

local function advance()
  for y = 0, height - 1 do
    for x = 0, width - 1 do
      local around, i = count_around(x, y), y * width + x + 1
      next[i] = (around == 3 or (around == 2 and board[i] == 1)) and 1 or 0
    end
  end
  board, next = next, board
end

return function()
  local seed = 7
  for i = 1, cells do
    seed = (seed * 25173 + 13849) & 0xffff
    board[i] = seed < 24000 and 1 or 0
  end
  for _ = 1, generations do advance() end
  local sum = 0
  for i = 1, cells do sum = (sum * 31 + board[i]) & 0xffffff end
  return sum
end
