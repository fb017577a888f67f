// Adds up the lengths of Collatz sequences.
const limit = 20000

let start = Uint15
let n = Uint27
let total = Uint22

function tick() {
  total = 0
  for (start = 1; start < limit; start++) {
    n = start
    while (n !== 1) {
      if (n % 2 === 0) n = n / 2
      else n = 3 * n + 1
      total++
    }
  }
  log(total)
}
