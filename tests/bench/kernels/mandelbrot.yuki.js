// The Mandelbrot set in fixed point, with 12 bits of fraction.
const width = 200
const height = 150
const limit = 200
const four = 16384

let column = Uint8
let row = Uint8
let real = Int15
let imaginary = Int15
let x = Int17
let y = Int17
let xx = Uint20
let yy = Uint20
let n = Uint8
let total = Uint23

function iterate() {
  x = 0
  y = 0
  for (n = 0; n < limit; n++) {
    xx = x * x >> 12
    yy = y * y >> 12
    if (xx + yy > four) return
    y = (x * y >> 11) + imaginary
    x = xx - yy + real
  }
}

function tick() {
  total = 0
  for (row = 0; row < height; row++) {
    for (column = 0; column < width; column++) {
      real = column * 60 - 8400
      imaginary = row * 60 - 4500
      iterate()
      total += n
    }
  }
  log(total)
}
