const count = 500
const frames = 2000
const right = 2047
const floor = 1023
const x = new Int16Array(count)
const y = new Int16Array(count)
const speedX = new Int16Array(count)
const speedY = new Int16Array(count)

function move(i) {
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

export function tick() {
  for (let i = 0; i < count; i++) {
    x[i] = i * 37 % right
    y[i] = i * 91 % floor
    speedX[i] = i % 31 - 15
    speedY[i] = 0
  }
  for (let frame = 0; frame < frames; frame++) {
    for (let i = 0; i < count; i++) move(i)
  }
  let sum = 0
  for (let i = 0; i < count; i++) sum = (sum * 31 + x[i] + y[i]) & 0xffffff
  return sum
}
