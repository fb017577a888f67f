// Arrays that grow and shrink.
const list = [1, 2, 3]
log(list.push(4), list.push(5, 6), list.pop(), list.shift(), list.unshift(0), list.unshift(-2, -1), list)
log(list.splice(1, 2), list, list.splice(1, 0, 7, 8, 9), list.splice(-1), list.splice(0, 1, 0), list)
list[list.length] = 10
list.length = 5
log(list, list[9], list[-1], list.at(-1), [].pop(), list.slice(1, -1), list.concat([1, 2], 3))
const alias = list
alias[0] = 'shared'
log(list[0], alias === list, list.slice() === list, Array.isArray(list), Array.isArray('no'))
log(
  [1, 2, 3].reverse(),
  [1, 2, 3, 4].fill(0, 1, 3),
  [1, 2, 3, 4].copyWithin(0, 2),
  [1, [2, [3]]].flat().length,
)
log(
  [3, 1].toReversed(),
  [3, 1].with(0, 5),
  [1, 2, 3].toSpliced(1, 1),
  [1, [2, [3, [4]]]].flat(Infinity).length,
)
const grid = Array.from({ length: 3 }, (_, y) => new Array(3).fill(y))
grid[1][1] = 9
log(grid.map((row) => row.join('')).join('/'), Array.of(7), Array.from('abc'), Array(2, 3))
