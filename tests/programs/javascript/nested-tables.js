// Only strings are on the heap here, and `join` calls itself.
const grid = [
  [1, 2],
  [3, [4, 5]],
]
log(grid, grid.join(';'), [{}] + '')
