// Counts the ways to place eight queens, by backtracking.
const size = 8
const columns = Array(size).fill(0)

function isSafe(row, column) {
  for (let earlier = 0; earlier < row; earlier++) {
    const gap = Math.abs(columns[earlier] - column)
    if (gap === 0 || gap === row - earlier) return false
  }
  return true
}

function place(row) {
  if (row === size) return 1
  let ways = 0
  for (let column = 0; column < size; column++) {
    if (!isSafe(row, column)) continue
    columns[row] = column
    ways += place(row + 1)
  }
  return ways
}

log(place(0), columns)
