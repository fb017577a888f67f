// Quicksort and binary search, on numbers from a generator whose products pass 2^53.
let seed = 42
function random() {
  seed = (seed * 1103515245 + 12345) % 2147483648
  return seed / 2147483648
}

function quicksort(items, isBefore, low, high) {
  if (low >= high) return
  const pivot = items[(low + high) >> 1]
  let left = low
  let right = high
  while (left <= right) {
    while (isBefore(items[left], pivot)) left++
    while (isBefore(pivot, items[right])) right--
    if (left > right) break
    const kept = items[left]
    items[left++] = items[right]
    items[right--] = kept
  }
  quicksort(items, isBefore, low, right)
  quicksort(items, isBefore, left, high)
}

function indexOf(items, wanted) {
  let low = 0
  let high = items.length
  while (low < high) {
    const middle = Math.floor((low + high) / 2)
    if (items[middle] < wanted) low = middle + 1
    else high = middle
  }
  return items[low] === wanted ? low : -1
}

const numbers = Array(40).fill(0)
for (let i = 0; i < numbers.length; i++) numbers[i] = Math.round(random() * 200) - 100
quicksort(numbers, (a, b) => a < b, 0, numbers.length - 1)
log(numbers, indexOf(numbers, numbers[17]), indexOf(numbers, 1000))
