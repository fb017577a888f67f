const side = 9
const columns = new Uint8Array(side)

function fibonacci(n) {
  return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2)
}

function isSafe(row, column) {
  for (let other = 0; other < row; other++) {
    if (columns[other] === column || Math.abs(columns[other] - column) === row - other) return false
  }
  return true
}

function place(row) {
  if (row === side) return 1
  let ways = 0
  for (let column = 0; column < side; column++) {
    if (!isSafe(row, column)) continue
    columns[row] = column
    ways += place(row + 1)
  }
  return ways
}

export function tick() {
  return fibonacci(28) + place(0)
}
