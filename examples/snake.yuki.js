'use koyuki'

// Snake. Steer with WASD or the arrows. Apples make you longer and faster; a star is worth more the sooner you get it.
//
// 64 bytes cannot hold a list of up to 275 segments, so the screen is the list: the game never redraws the snake.
// The head paints as it goes, and the tail follows the paint and rubs it out.

// A cell is 4 pixels square, with a gap of 1 that only a snake passing through paints.
const thickness = 4
const pitch = 5
const columns = 25
const rows = 11
const fieldLeft = 2
const fieldTop = 8

const red = 0, green = 1, blue = 2, background = 3
const lawn = 1, black = 3
const high = 1, medium = 2, low = 3

// Directions go clockwise from the right, so the odd ones are vertical.
const right = 0, down = 1, left = 2, up = 3
const steps = [{ x: 1, y: 0 }, { x: 0, y: 1 }, { x: -1, y: 0 }, { x: 0, y: -1 }]
const gaps = [{ x: thickness, y: 0 }, { x: 0, y: thickness }, { x: -1, y: 0 }, { x: 0, y: -1 }]

const appleSprite = [
  3, 0, 1, 3,
  0, 0, 0, 0,
  0, 0, 0, 0,
  3, 0, 0, 3,
]
const grassShape = [0b101, 0b010]
const starShape = [0b1001, 0b0110, 0b0110, 0b1001]
const starLife = 30 // in cells that the snake moves
const applesPerStar = 4

let scene = 'title' // then 'playing' or 'finished'
let clock = Uint8
const head = { x: Int9, y: Int8, direction: Uint2 }
const tail = { x: Int9, y: Int8, direction: Uint2 }
let phase = Uint3 // pixels past the last cell
let progress = Uint7 // towards the next pixel, in 64ths
let growth = Uint9 // cells for which the tail will stay where it is
let isGrowing = false
const turns = Uint2(2) // a quick U-turn needs two key presses remembered
let turnCount = Uint2
const wasHeld = Bool(4)
const apple = { x: Uint7, y: Uint6 }
const star = { x: Uint7, y: Uint6 } // x is 0 when there is none
let starLeft = Uint5
let apples = Uint9
let score = Uint16

for (let row = 0; row < 56; row++) setBackground(fieldTop - 1 + row, lawn)

export function tick() {
  clock++
  if (scene === 'playing') {
    steer(right, right1() || right2())
    steer(down, down1() || down2())
    steer(left, left1() || left2())
    steer(up, up1() || up2())
    for (progress += 30 + Math.min(apples, 30); progress >= 64 && scene === 'playing'; progress -= 64) slither()
  } else {
    if (scene === 'title') drawTitle()
    else drawEnd()
    if (start() || push1()) newGame()
  }
  drawScores()
}

function newGame() {
  scene = 'playing'
  score = apples = starLeft = star.x = turnCount = phase = progress = 0
  growth = 3
  head.x = tail.x = fieldLeft + 3 * pitch
  head.y = tail.y = fieldTop + 5 * pitch
  head.direction = right
  clear()
  for (let tuft = 0; tuft < 24; tuft++) drawBitmap(grassShape, rnd(125), fieldTop + rnd(52), 3, green)
  paint(head, blue)
  plant(apple)
  tone(high, 4)
}

// Queues a turn when its key goes down, unless it is straight on or straight back.
function steer(direction, isHeld) {
  const last = turnCount ? turns[turnCount - 1] : head.direction
  if (isHeld && !wasHeld[direction] && (direction ^ last) & 1 && turnCount < 2) turns[turnCount++] = direction
  wasHeld[direction] = isHeld
}

// Moves the snake by a pixel.
function slither() {
  paint(head, blue)
  if (phase === 0) leaveCell()
  if (scene !== 'playing') return
  phase = (phase + 1) % pitch

  if (!isGrowing) {
    paint(tail, background)
    advance(tail)
  }
  if (starLeft) drawBitmap(starShape, star.x, star.y, thickness, clock & 12 ? red : green)
  drawSprite(appleSprite, apple.x, apple.y, thickness)
  advance(head)
  drawEyes()
}

function leaveCell() {
  if (head.x === apple.x && head.y === apple.y) eatApple()
  if (head.x === star.x && head.y === star.y) {
    score += starLeft * 2
    starLeft = star.x = 0
    growth++
    tone(high, 12)
  }
  if (starLeft && --starLeft === 0) {
    paint(star, background)
    star.x = 0
  }

  // The only paint beside the tail is the way that the head went.
  gaps.forEach(({ x, y }, direction) => {
    if (getPixel(tail.x + x, tail.y + y) === blue) tail.direction = direction
  })
  isGrowing = growth > 0
  if (growth) growth--

  if (turnCount) {
    head.direction = turns[0]
    turns[0] = turns[1]
    turnCount--
  }
  const x = head.x + steps[head.direction].x * pitch
  const y = head.y + steps[head.direction].y * pitch
  if (x < 0 || x > 125 || y < fieldTop || y > 60 || getPixel(x, y) === blue) finish()
}

function eatApple() {
  score += 10
  growth += 2
  tone(medium, 4)
  if (!plant(apple)) finish()
  else if (++apples % applesPerStar === 0 && !starLeft && plant(star)) starLeft = starLife
}

// Puts a fruit on the first empty cell after a random one, and says whether there was any.
function plant(fruit) {
  let cell = Uint9.of(rnd(columns * rows))
  for (let tries = 0; tries < columns * rows; tries++) {
    cell = (cell + 1) % (columns * rows)
    fruit.x = fieldLeft + (cell % columns) * pitch
    fruit.y = fieldTop + Math.floor(cell / columns) * pitch
    if (getPixel(fruit.x, fruit.y) !== blue && (apple.x !== star.x || apple.y !== star.y)) return true
  }
  fruit.x = 0
  return false
}

function finish() {
  scene = 'finished'
  clock = 0
  drawEyes()
  tone(low, 25)
  if (score > best()) {
    setSaved(0, score)
    setSaved(1, score >> 8)
  }
}

function best() {
  return getSaved(0) | (getSaved(1) << 8)
}

function advance(end) {
  end.x += steps[end.direction].x
  end.y += steps[end.direction].y
  paint(end, blue)
}

function paint({ x, y }, color) {
  fillRect(x, y, thickness, thickness, color)
}

// The eyes are near the front, one on each side. They go red in a crash.
function drawEyes() {
  const color = scene === 'playing' ? green : red
  const along = head.direction < 2 ? 2 : 1
  for (let across = 0; across < thickness; across += thickness - 1) {
    if (head.direction & 1) setPixel(head.x + across, head.y + along, color)
    else setPixel(head.x + along, head.y + across, color)
  }
}

function drawScores() {
  fillRect(0, 0, 128, fieldTop - 1, background)
  drawText(`SCORE ${score}`, 2, 1, red)
  drawText(`BEST ${best()}`, 106 - textWidth(best()), 1, red)
  if (scene === 'playing') fillRect(64 - starLeft / 2, 3, starLeft, 1, red)
}

function drawTitle() {
  clear()
  drawCentred('SNAKE', 14, green, 4)
  drawCentred('SNAKE', 13, blue, 4)
  for (let x = 0; x < 70; x++) {
    head.x = 22 + x
    head.y = 42 + 3 * Math.sin((x / 32 + clock / 64) * 2 * Math.PI)
    paint(head, blue)
  }
  setPixel(head.x + 2, head.y + 1, green)
  drawSprite(appleSprite, 101, 41, thickness)
  drawCentred('PRESS ENTER', 54, red)
}

// The crash stays in view for a moment before the sign covers it.
function drawEnd() {
  if (clock !== 45) return
  fillRect(18, 18, 92, 34, background)
  drawRect(18, 18, 92, 34, blue)
  drawCentred('GAME OVER', 22, red, 2)
  if (score && score === best()) drawCentred('YOUR BEST SCORE!', 35, red)
  drawCentred('PRESS ENTER', 43, blue)
}

function drawCentred(text, y, color, scale = 1) {
  drawText(text, 64 - textWidth(text, scale) / 2, y, color, scale)
}
