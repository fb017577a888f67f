const table = new Int32Array(256)
const data = new Uint8Array(4096)
let state

function random() {
  state ^= state << 13
  state ^= state >>> 17
  state ^= state << 5
  return state
}

function crc32(bytes) {
  let crc = -1
  for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8)
  return ~crc >>> 0
}

function fnv1a(bytes) {
  let hash = 0x811c9dc5 | 0
  for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193)
  return hash >>> 0
}

export function tick() {
  for (let n = 0; n < 256; n++) {
    table[n] = n
    for (let bit = 0; bit < 8; bit++) table[n] = table[n] & 1 ? 0xedb88320 ^ (table[n] >>> 1) : table[n] >>> 1
  }
  state = 2463534242 | 0
  let sum = 0
  for (let block = 0; block < 150; block++) {
    for (let i = 0; i < data.length; i++) data[i] = random() >>> 24
    sum = (sum + (crc32(data) ^ fnv1a(data))) >>> 0
  }
  return sum
}
