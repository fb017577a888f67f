// Particles that fall and bounce in a box.
const count = 500
const frames = 2000
const right = 2047
const floor = 1023

let x = Int13(500)
let y = Int13(500)
let speedX = Int6(500)
let speedY = Int9(500)
let i = Uint9
let frame = Uint11
let sum = Uint24

function move() {
  speedY[i]++
  x[i] += speedX[i]
  y[i] += speedY[i]
  if (x[i] < 0 || x[i] > right) {
    speedX[i] = -speedX[i]
    x[i] += speedX[i]
  }
  if (y[i] > floor) {
    y[i] = floor
    speedY[i] = -speedY[i] * 7 / 8
    if (speedY[i] > -4) speedY[i] = -20 - i % 23
  }
}

function tick() {
  for (i = 0; i < count; i++) {
    x[i] = i * 37 % right
    y[i] = i * 91 % floor
    speedX[i] = i % 31 - 15
    speedY[i] = 0
  }
  for (frame = 0; frame < frames; frame++) {
    for (i = 0; i < count; i++) move()
  }
  sum = 0
  for (i = 0; i < count; i++) sum = sum * 31 + x[i] + y[i]
  log(sum)
}
