// `Map` and `Set`.
const key = {}
const map = new Map([
  ['a', 1],
  [2, 'two'],
])
map.set(key, [3]).set(NaN, 'nan').set('a', 4).set(-0, 'zero')
log(map.size, map.get('a'), map.get('2'), map.get(key), map.get({}), map.get(NaN), map.get(0), map.has(2))
log(map.delete(key), map.delete(key), [...map.keys()], [...map.values()], String(map))
for (const [name, value] of map) log(name, value)
map.forEach((value, name) => map.delete(name))
log(map.size)
const seen = new Set([3, 1, 3])
for (const n of seen) if (n < 40) seen.add(n * 2)
log([...seen], seen.has(24), seen.delete(1), seen.size)
const cells = new Set()
for (let i = 0; i < 120; i++) cells.add(`${i % 9},${i % 6}`)
log(cells.size, cells.has('8,5'), cells.has('8,4'))
cells.clear()
const notes = new WeakMap([[key, 'noted']])
log(cells.size, notes.get(key), notes.has({}), new WeakSet([key]).has(key))
