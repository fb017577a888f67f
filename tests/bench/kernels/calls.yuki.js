'use extended'
// Recursion: Fibonacci's numbers, and the ways to place nine queens.
const side = 9

let columns = Uint4(side)

function fibonacci(n = Uint6) {
  return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2)
}

function isSafe(row = Uint4, column = Uint4) {
  for (let other = Uint4; other < row; other++) {
    if (columns[other] === column || Math.abs(columns[other] - column) === row - other) return false
  }
  return true
}

function place(row = Uint4) {
  if (row === side) return 1
  let ways = Uint20
  for (let column = Uint4; column < side; column++) {
    if (!isSafe(row, column)) continue
    columns[row] = column
    ways += place(row + 1)
  }
  return ways
}

function tick() {
  log(fibonacci(28) + place(0))
}
