const count = 4000
const items = new Uint16Array(count)

export function tick() {
  let seed = 1
  for (let i = 0; i < count; i++) {
    seed = (seed * 25173 + 13849) & 0xffff
    items[i] = seed >> 3
  }
  for (let i = 1; i < count; i++) {
    const item = items[i]
    let j = i - 1
    for (; j >= 0 && items[j] > item; j--) items[j + 1] = items[j]
    items[j + 1] = item
  }
  let sum = 0
  for (let i = 0; i < count; i++) sum = (sum * 31 + items[i]) & 0xffffff
  return sum
}
