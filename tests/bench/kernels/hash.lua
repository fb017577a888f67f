local crc_table, data, state = {}, {}, 0

local function random()
  state = state ~ (state << 13) & 0xffffffff
  state = state ~ state >> 17
  state = state ~ (state << 5) & 0xffffffff
  return state
end

local function crc32(bytes)
  local crc = 0xffffffff
  for i = 1, #bytes do crc = crc_table[((crc ~ bytes[i]) & 0xff) + 1] ~ crc >> 8 end
  return crc ~ 0xffffffff
end

local function fnv1a(bytes)
  local hash = 0x811c9dc5
  for i = 1, #bytes do hash = (hash ~ bytes[i]) * 0x01000193 & 0xffffffff end
  return hash
end

return function()
  for n = 0, 255 do
    local entry = n
    for _ = 1, 8 do entry = entry & 1 == 1 and 0xedb88320 ~ entry >> 1 or entry >> 1 end
    crc_table[n + 1] = entry
  end
  state = 2463534242
  local sum = 0
  for _ = 1, 150 do
    for i = 1, 4096 do data[i] = random() >> 24 end
    sum = (sum + (crc32(data) ~ fnv1a(data))) & 0xffffffff
  end
  return sum
end
