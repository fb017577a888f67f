// Objects with computed keys.
const counts = {}
for (const word of 'the cat and the dog and the bird'.split(' ')) counts[word] = (counts[word] || 0) + 1
log(counts, Object.keys(counts), Object.values(counts), Object.entries(counts).join(' '))
delete counts.the
counts.the = 0
counts[10] = 1
counts['2'] = 2
counts[-1] = 3
counts[1.5] = 4
for (const key in counts) log(typeof key, key, counts[key])
log(
  counts.hasOwnProperty('cat'),
  Object.hasOwn(counts, 'toString'),
  'toString' in counts,
  2 in counts,
  counts['10'],
)
const memo = {}
const fibonacci = (n) => (n < 2 ? n : (memo[n] ??= fibonacci(n - 1) + fibonacci(n - 2)))
log(fibonacci(30), Object.keys(memo).length)
const steps = { up: [0, -1], down: [0, 1] }
for (const name of ['down', 'left']) log(steps[name])
