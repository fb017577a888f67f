// Counts the primes below a million.
const limit = 1000000

let composite = Bool(1000000)
let i = Uint20
let j = Uint21
let count = Uint17

function tick() {
  for (i = 0; i < limit; i++) composite[i] = false
  count = 0
  for (i = 2; i < limit; i++) {
    if (composite[i]) continue
    count++
    for (j = i + i; j < limit; j += i) composite[j] = true
  }
  log(count)
}
