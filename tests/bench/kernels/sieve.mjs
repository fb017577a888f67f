const limit = 1000000
const composite = new Uint8Array(limit)

export function tick() {
  composite.fill(0)
  let count = 0
  for (let i = 2; i < limit; i++) {
    if (composite[i]) continue
    count++
    for (let j = i + i; j < limit; j += i) composite[j] = 1
  }
  return count
}
