// Elements that are not there.
const sparse = [1, , 3]
sparse[5] = 6
log(
  sparse,
  sparse.length,
  1 in sparse,
  2 in sparse,
  Object.keys(sparse),
  sparse.indexOf(undefined),
  sparse.includes(undefined),
)
sparse.forEach((value, i) => log(i, value))
log(
  JSON.stringify([
    sparse.map((n) => n * 2),
    [...sparse],
    sparse.filter(() => true),
    sparse.slice().reverse(),
  ]),
)
delete sparse[0]
log(
  Object.keys(sparse.concat([7])),
  new Array(3).length,
  new Array(3).join('-'),
  Object.keys([3, , undefined, 1].sort()),
)
