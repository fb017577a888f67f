'use extended'
// 32-bit hashing: CRC-32 and FNV-1a of bytes from xorshift.
let table = Uint32(256)
let data = Uint8(4096)
let state = Uint32

function random() {
  state ^= state << 13
  state ^= state >>> 17
  state ^= state << 5
  return state
}

function crc32(bytes) {
  let crc = Uint32
  crc = 0xffffffff
  for (const byte of bytes) crc = table[(crc ^ byte) & 0xff] ^ (crc >>> 8)
  return ~crc >>> 0
}

function fnv1a(bytes) {
  let hash = 0x811c9dc5
  for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193)
  return hash >>> 0
}

function tick() {
  for (let n = Uint9; n < 256; n++) {
    table[n] = n
    for (let bit = Uint4; bit < 8; bit++) table[n] = table[n] & 1 ? 0xedb88320 ^ (table[n] >>> 1) : table[n] >>> 1
  }
  state = 2463534242
  let sum = Uint32
  for (let block = Uint8; block < 150; block++) {
    for (let i = Uint13; i < data.length; i++) data[i] = random() >>> 24
    sum += crc32(data) ^ fnv1a(data)
  }
  log(sum)
}
