// Functions as values.
function counter(step) {
  let count = 0
  return { up: () => (count += step), read: () => count }
}
const one = counter(1),
  five = counter(5)
one.up()
five.up()
five.up()
log(one.read(), five.read())
const own = [],
  shared = []
for (let i = 0; i < 3; i++) own.push(() => i)
for (var j = 0; j < 3; j++) shared.push(() => j)
log(
  own.map((f) => f()),
  shared.map((f) => f()),
)
const compose =
  (...functions) =>
  (x) =>
    functions.reduceRight((value, f) => f(value), x)
log(
  compose(
    (x) => x + '!',
    (x) => x * 2,
  )(21),
  (
    (a) => (b) => (c) =>
      a + b + c
  )(1)(2)(3),
)
const title = () => ((scene = play), 'title')
const play = () => ((scene = title), 'play')
let scene = title
log(scene(), scene(), scene(), scene === play)
log(
  (function factorial(n) {
    return n ? n * factorial(n - 1) : 1
  })(10),
)
function greet(name = 'you', greeting = `hi ${name}`) {
  return greeting
}
log(greet(), greet('me'), greet(undefined, null), greet('a', 'b', 'c'), (() => {})())
