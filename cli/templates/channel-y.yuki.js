// @console channel-y
'use koyuki'

// Catch the falling stars. Enter starts, and A and D or the arrows move the basket.

const red = 0
const green = 1
const blue = 2
const basketWidth = 14
const basketY = 60
const starShape = [0b00100, 0b11111, 0b01110, 0b01010]

const star = { x: Uint7, y: Uint7 }
let basketX = Uint7.of(57)
let score = Uint8
let lives = Uint2

for (let row = 0; row < 64; row++) setBackground(row, row < 7 ? 0 : 2)

function newGame() {
  score = 0
  lives = 3
  dropStar()
}

function dropStar() {
  star.x = rnd(123)
  star.y = 7
}

function moveBasket() {
  if (left1() || left2()) basketX = Math.max(basketX - 3, 0)
  if (right1() || right2()) basketX = Math.min(basketX + 3, 128 - basketWidth)
}

function moveStar() {
  star.y++
  if (star.y < basketY - 3) return
  if (star.x + 5 > basketX && star.x < basketX + basketWidth) {
    score++
  } else {
    lives--
  }
  dropStar()
}

function draw() {
  clear()
  drawNumber(score, 1, 1, blue)
  for (let life = 0; life < lives; life++) fillRect(124 - life * 4, 2, 3, 3, red)
  fillRect(basketX, basketY, basketWidth, 3, green)
  if (lives > 0) drawBitmap(starShape, star.x, star.y, 5, red)
  else drawText('PRESS ENTER', 42, 28, blue)
}

// The console calls this 60 times a second.
function tick() {
  if (lives > 0) {
    moveBasket()
    moveStar()
  } else if (start()) {
    newGame()
  }
  draw()
}
