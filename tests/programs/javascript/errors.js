// Errors as values, and `console.log`.
class Blocked extends RangeError {
  constructor(x) {
    super(`blocked at ${x}`)
    this.name = 'Blocked'
    this.x = x
  }
}
const error = new Blocked(3)
console.log(
  error,
  error.message,
  error.x,
  error instanceof RangeError,
  error instanceof Error,
  error instanceof TypeError,
)
console.log(
  new Error('plain'),
  TypeError('called').name,
  new Error().message === '',
  new Error('a', { cause: 1 }).cause,
)
;['as', 'a value'].forEach((word) => [log][0](word, { word }))
