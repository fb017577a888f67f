const width = 96
const height = 60
const cells = width * height
const generations = 60
const board = new Uint8Array(cells)
const next = new Uint8Array(cells)

function countAround(x, y) {
  let around = 0
  for (let dy = -1; dy <= 1; dy++) {
    for (let dx = -1; dx <= 1; dx++) {
      if (dx !== 0 || dy !== 0) around += board[((y + dy + height) % height) * width + (x + dx + width) % width]
    }
  }
  return around
}

function advance() {
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const around = countAround(x, y)
      next[y * width + x] = around === 3 || (around === 2 && board[y * width + x]) ? 1 : 0
    }
  }
  board.set(next)
}

export function tick() {
  let seed = 7
  for (let i = 0; i < cells; i++) {
    seed = (seed * 25173 + 13849) & 0xffff
    board[i] = seed < 24000 ? 1 : 0
  }
  for (let generation = 0; generation < generations; generation++) advance()
  let sum = 0
  for (let i = 0; i < cells; i++) sum = (sum * 31 + board[i]) & 0xffffff
  return sum
}
