// Conway's Life on a board whose edges meet.
const width = 96
const height = 60
const cells = 5760
const generations = 60

let board = Bool(5760)
let next = Bool(5760)
let seed = Uint16
let generation = Uint6
let i = Uint13
let x = Uint7
let y = Uint6
let dx = Int3
let dy = Int3
let around = Uint4
let sum = Uint24

function countAround() {
  around = 0
  for (dy = -1; dy <= 1; dy++) {
    for (dx = -1; dx <= 1; dx++) {
      if (dx !== 0 || dy !== 0) around += board[((y + dy + height) % height) * width + (x + dx + width) % width]
    }
  }
}

function advance() {
  for (y = 0; y < height; y++) {
    for (x = 0; x < width; x++) {
      countAround()
      next[y * width + x] = around === 3 || (around === 2 && board[y * width + x])
    }
  }
  for (i = 0; i < cells; i++) board[i] = next[i]
}

function tick() {
  seed = 7
  for (i = 0; i < cells; i++) {
    seed = seed * 25173 + 13849
    board[i] = seed < 24000
  }
  for (generation = 0; generation < generations; generation++) advance()
  sum = 0
  for (i = 0; i < cells; i++) sum = sum * 31 + board[i]
  log(sum)
}
