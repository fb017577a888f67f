const width = 200
const height = 150
const limit = 200
const four = 4 << 12

function iterate(real, imaginary) {
  let x = 0
  let y = 0
  for (let n = 0; n < limit; n++) {
    const xx = x * x >> 12
    const yy = y * y >> 12
    if (xx + yy > four) return n
    y = (x * y >> 11) + imaginary
    x = xx - yy + real
  }
  return limit
}

export function tick() {
  let total = 0
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) total += iterate(column * 60 - 8400, row * 60 - 4500)
  }
  return total
}
