'use extended'
const primes = [2, 3, 5, 7, 11]
let odd = Int5(100)
let other = Int5(100)
let grid = Array(Uint3(6), 4)
let singles = Float32(3)
let at = Uint8

function total(values) {
  let sum = Int32
  for (let i = 0; i < values.length; i++) sum = sum * 3 + values[i]
  return sum
}

function nested(depth = Uint8) {
  let own = Uint7(5)
  for (let i = 0; i < 5; i++) own[i] += primes[i] * depth
  return (depth > 1 ? nested(depth - 1) : 0) + total(own)
}

for (let i = 0; i < 100; i++) odd[i] = i * 7
for (let i = 0; i < 100; i++) other[i] = odd[i]
log(total(other))
for (let i = 0; i < 100; i++) odd[i] = -3
log(total(odd))
for (let y = 0; y < 4; y++) for (let x = 0; x < 6; x++) grid[y][x] = x * y + 1
log(total(grid[3]), total(primes), nested(3))
other.fill(9)
singles[1] = 0.1
log(total(other), singles[1])
at = 100
odd[at] = 1
