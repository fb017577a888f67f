// The methods that take a function.
const numbers = [5, 12, 8, 130, 44]
let sum = 0
numbers.forEach((n, i, all) => (sum += n * i + all.length))
log(
  sum,
  numbers.map((n) => n / 2),
  numbers.filter((n) => n > 10),
  numbers.flatMap((n) => (n < 10 ? [n, n] : [])),
)
log(
  numbers.find((n) => n > 10),
  numbers.find((n) => n < 0),
  numbers.findIndex((n) => n > 100),
)
log(
  numbers.findLast((n) => n < 10),
  numbers.findLastIndex((n) => n < 0),
)
log(
  numbers.some((n) => n > 100),
  numbers.every((n) => n > 5),
  numbers.indexOf(8),
  numbers.lastIndexOf(1),
)
log(numbers.includes(44), [NaN].includes(NaN), [NaN].indexOf(NaN))
log(
  numbers.reduce((a, b) => a + b),
  numbers.reduce((text, n) => text + n, '>'),
  numbers.reduceRight((a, b) => a - b),
)
log(
  numbers.map(
    function (n) {
      return n * this.scale
    },
    { scale: 2 },
  ),
)
const enemies = [
  { x: 1, alive: true },
  { x: 2, alive: false },
]
enemies.push({ x: 3, alive: true })
log(
  enemies.filter((enemy) => enemy.alive).map((enemy) => enemy.x),
  enemies.find((enemy) => !enemy.alive),
)
