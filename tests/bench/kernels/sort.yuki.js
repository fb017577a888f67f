// Sorts random numbers by insertion.
const count = 4000

let items = Uint13(4000)
let seed = Uint16
let i = Uint12
let j = Int13
let item = Uint13
let sum = Uint24

function tick() {
  seed = 1
  for (i = 0; i < count; i++) {
    seed = seed * 25173 + 13849
    items[i] = seed >> 3
  }
  for (i = 1; i < count; i++) {
    item = items[i]
    for (j = i - 1; j >= 0 && items[j] > item; j--) items[j + 1] = items[j]
    items[j + 1] = item
  }
  sum = 0
  for (i = 0; i < count; i++) sum = sum * 31 + items[i]
  log(sum)
}
