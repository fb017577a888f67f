// What `keys`, `values` and `entries` give.
const letters = ['a', 'b']
for (const [i, letter] of letters.entries()) log(i, letter)
const values = letters.values()
log(values.next(), values.next().value, values.next(), [...letters.keys()], [...Array(4).keys()])
const queue = [1]
for (const n of queue) if (n < 20) queue.push(n * 3)
log(
  queue,
  new Map([[1, 2]]).keys().next().value,
  Array.from(new Set('aab'), (letter, i) => letter + i),
)
const numbers = [1, 2, 3].values()
const [first] = numbers
log(first, numbers.next().value)
