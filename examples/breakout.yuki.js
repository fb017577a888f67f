'use koyuki'

// Breakout. Move with A and D or the arrows, and launch with Space. Knock down four walls with three balls.
//
// The ball leaves the paddle at an angle that depends on where it lands. Each brick in one flight is worth more than
// the last, and some drop a gift: a wide paddle, a ball that burns through bricks, or a spare ball.

const red = 0, green = 1, blue = 2, background = 3
const sky = 2
const high = 1, medium = 2, low = 3

// A wall is a number for each row, with a bit for each brick.
const wallRows = 6
const walls = [
  [
    0b0000000000000000,
    0b0011111111111100,
    0b0011111111111100,
    0b0011111111111100,
    0b0011111111111100,
    0b0000000000000000,
  ],
  [
    0b0001110000111000,
    0b0011111001111100,
    0b0011111111111100,
    0b0000111111110000,
    0b0000001111000000,
    0b0000000110000000,
  ],
  [
    0b1100110011001100,
    0b1100110011001100,
    0b0011001100110011,
    0b0011001100110011,
    0b1100110011001100,
    0b1100110011001100,
  ],
  [
    0b0101010110101010,
    0b0111011111101110,
    0b0111111111111110,
    0b0101110000111010,
    0b0111110000111110,
    0b0111110000111110,
  ],
]
const wallTop = 12
const brickWidth = 8
const brickHeight = 4
const ceiling = 7
const paddleTop = 60

// The ball's position and speed are in 32nds of a pixel.
const fraction = 5

const gifts = ['wide', 'fire', 'spare']

let scene = 'title' // then 'serving', 'playing', 'lost' or 'won'
let clock = Uint16
let level = Uint3
let lives = Uint3
let score = Uint16
const bricks = Uint16(wallRows)
const paddle = { x: Int9, reach: Uint4 } // its middle, and half its width
const ball = { x: Int14, y: Int13, speedX: Int7, speedY: Int7, pace: Uint6, streak: Uint4, burning: Uint9 }
const gift = { x: Uint7, y: Uint8 } // y is in half pixels
let falling = null // the gift's kind
let wasHeld = false

for (let row = ceiling; row < 64; row++) setBackground(row, sky)

export function tick() {
  const isHeld = start() || push1() || up1() || up2()
  const isPressed = isHeld && !wasHeld
  wasHeld = isHeld
  clock++
  clear()
  drawText(score, 2, 1, red)
  drawText(`BEST ${best()}`, 48, 1, red)
  for (let life = 0; life < lives; life++) fillRect(123 - life * 5, 2, 3, 3, red)

  if (scene === 'serving' || scene === 'playing') {
    movePaddle()
    if (scene === 'playing') moveBall()
    else carryBall(isPressed)
    if (falling) moveGift()
    drawField()
  } else {
    drawSign()
    if (isPressed) newGame()
  }
}

function newGame() {
  score = level = 0
  lives = 3
  paddle.x = 64
  buildWall()
}

function buildWall() {
  walls[level].forEach((bits, row) => (bricks[row] = bits))
  tone(high, 20)
  newBall()
}

function newBall() {
  scene = 'serving'
  paddle.reach = 8
  ball.pace = 26 + level * 3
  ball.burning = 0
  falling = null
  carryBall(false)
}

function movePaddle() {
  paddle.x += 2 * ((right1() || right2()) - (left1() || left2()))
  paddle.x = Math.min(Math.max(paddle.x, paddle.reach), 128 - paddle.reach)
}

// The ball slides along the paddle, so the moment of the launch aims it.
function carryBall(launch) {
  ball.x = (paddle.x + Math.abs((clock >> 2) % 16 - 8) - 4) << fraction
  ball.y = (paddleTop - 1) << fraction
  if (!launch) return
  scene = 'playing'
  bounceOffPaddle()
}

// It moves along one axis at a time, so that it knows which way to bounce.
function moveBall() {
  if (ball.burning) ball.burning--

  ball.x += ball.speedX
  if (ball.x < 1 << fraction || ball.x >= 128 << fraction || hitBrick()) {
    ball.speedX = -ball.speedX
    ball.x += ball.speedX
  }
  ball.y += ball.speedY
  if (ball.y < (ceiling + 1) << fraction || hitBrick()) {
    ball.speedY = -ball.speedY
    ball.y += ball.speedY
  }

  const isOverPaddle = Math.abs((ball.x >> fraction) - paddle.x) <= paddle.reach + 1
  if (ball.speedY > 0 && ball.y >> fraction >= paddleTop && ball.y >> fraction < 63 && isOverPaddle) bounceOffPaddle()
  if (ball.y >> fraction > 70) loseBall()
  else if (bricks.every((row) => row === 0)) nextWall()
}

function bounceOffPaddle() {
  // In radians from straight up, which is itself left out: it makes for a dull rally.
  let angle = (ball.x / (1 << fraction) - paddle.x) / paddle.reach
  if (Math.abs(angle) < 0.15) angle = angle < 0 ? -0.15 : 0.15
  if (ball.pace < 44) ball.pace++
  ball.speedX = ball.pace * Math.sin(angle * 0.9)
  ball.speedY = -ball.pace * Math.cos(angle * 0.9)
  ball.streak = 0
  tone(medium, 3)
}

// Breaks the brick that the ball is in, if there is one, and says whether the ball bounces.
function hitBrick() {
  const row = ((ball.y >> fraction) - wallTop) >> 2
  const bit = 0x8000 >> (ball.x >> (fraction + 3))
  if (!(bricks[row] & bit)) return false
  bricks[row] ^= bit
  if (ball.streak < 10) ball.streak++
  score += ball.streak * 10
  tone(high, 2)
  if (!falling && rnd(6) === 0) {
    gift.x = Math.min(Math.max(ball.x >> fraction, 4), 124)
    gift.y = ball.y >> (fraction - 1)
    falling = gifts[rnd(9) >> 2] // a spare ball is rare
  }
  return !ball.burning
}

function moveGift() {
  if (++gift.y > 135) falling = null
  if (gift.y < 2 * (paddleTop - 3) || gift.y > 128 || Math.abs(gift.x - paddle.x) > paddle.reach + 3) return
  tone(high, 10)
  if (falling === 'wide') paddle.reach = 12
  if (falling === 'fire') ball.burning = 300
  if (falling === 'spare' && lives < 5) lives++
  falling = null
}

function loseBall() {
  tone(low, 25)
  if (--lives) newBall()
  else finish('lost')
}

function nextWall() {
  if (++level < walls.length) {
    buildWall()
  } else {
    score += lives * 500
    finish('won')
  }
}

function finish(outcome) {
  scene = outcome
  clock = 0
  if (score <= best()) return
  setSaved(0, score)
  setSaved(1, score >> 8)
}

function best() {
  return getSaved(0) | (getSaved(1) << 8)
}

function drawField() {
  bricks.forEach((bits, row) => drawBricks(bits, wallTop + row * brickHeight, row >> 1))
  if (falling) {
    fillRect(gift.x - 4, (gift.y >> 1) - 3, 7, 7, falling === 'fire' ? red : green)
    if (falling === 'wide') drawText('W', gift.x - 3, (gift.y >> 1) - 2, background)
    else drawText(falling === 'fire' ? 'F' : '+', gift.x - 2, (gift.y >> 1) - 2, background)
  }
  fillRect(paddle.x - paddle.reach, paddleTop, paddle.reach * 2, 2, red)
  fillRect(paddle.x - paddle.reach + 2, paddleTop, paddle.reach * 2 - 4, 2, blue)

  // A burning ball has a tail.
  for (let behind = 0; behind <= (ball.burning ? 3 : 0); behind++) {
    const x = (ball.x - behind * ball.speedX) >> fraction
    const y = (ball.y - behind * ball.speedY) >> fraction
    fillRect(x - 1, y - 1, 2, 2, red)
  }
  if (scene === 'serving') drawText(`WALL ${level + 1}`, 52, 45, blue)
}

function drawBricks(row = Uint16, y, color) {
  for (let x = Uint8; row; x += brickWidth, row <<= 1) {
    if (row & 0x8000) fillRect(x, y, brickWidth - 1, brickHeight - 1, color)
  }
}

function drawSign() {
  // Bricks chase each other above and below it.
  for (let color = 0; color < 3; color++) {
    drawBricks(0x49249 >> (((clock >> 3) + color) % 3), 10, color)
    drawBricks(0x49249 >> (2 - (((clock >> 3) + color) % 3)), 58, color)
  }
  if (scene === 'title') drawText('BREAKOUT', 16, 22, red, 3)
  if (scene === 'lost') drawText('GAME OVER', 3, 22, red, 3)
  if (scene === 'won') drawText('YOU WIN!', 16, 22, green, 3)
  if (scene === 'won' && clock % 16 === 1 && clock < 96) tone(clock & 16 ? high : medium, 10)
  drawText('PRESS SPACE', 43, 45, blue)
}
