// Patterns, spread and rest.
const piece = { x: 1, y: 2, shape: { cells: [4, 5, 6] } }
const {
  x,
  y: row,
  z = 9,
  shape: {
    cells: [first, , third, fourth = 'none'],
  },
} = piece
log(x, row, z, first, third, fourth)
let a = 1,
  b = 2
;[a, b] = [b, a + b]
;({ x: a, y: piece.x } = { x: a * 10, y: 7 })
const [head, ...tail] = 'word'
const { shape, ...flat } = piece
log(a, b, head, tail, flat, { ...flat, y: 0, ...null, extra: true }, [0, ...shape.cells, ...new Set([1, 1])])
const length = ({ x, y } = { x: 3, y: 4 }, [scale] = [1]) => Math.sqrt(x * x + y * y) * scale
const count = (label, ...items) => `${label} ${items.length}`
log(length(), length({ x: 6, y: 8 }, [2]), count('none'), count(...tail, 1), ...tail)
const cells = [1, 2, 3]
;[cells[0], cells[2]] = [cells[2], cells[0]]
for (const {
  id,
  at: [u, v],
} of [{ id: 'p', at: [1, 2] }])
  log(id, u, v, cells)
