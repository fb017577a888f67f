local side <const> = 9
local columns = {}
local abs = math.abs

local function fibonacci(n)
  if n < 2 then return n end
  return fibonacci(n - 1) + fibonacci(n - 2)
end

local function is_safe(row, column)
  for other = 1, row - 1 do
    if columns[other] == column or abs(columns[other] - column) == row - other then return false end
  end
  return true
end

local function place(row)
  if row > side then return 1 end
  local ways = 0
  for column = 1, side do
    if is_safe(row, column) then
      columns[row] = column
      ways = ways + place(row + 1)
    end
  end
  return ways
end

return function() return fibonacci(28) + place(1) end
