const limit = 20000

export function tick() {
  let total = 0
  for (let start = 1; start < limit; start++) {
    let n = start
    while (n !== 1) {
      if (n % 2 === 0) n = n / 2
      else n = 3 * n + 1
      total++
    }
  }
  return total
}
