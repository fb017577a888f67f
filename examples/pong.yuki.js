// Pong. The first to seven points wins.
//
// W and S move the left paddle. The computer plays on the right until someone presses an arrow key.
// The ball leaves a paddle more steeply the further from its middle it lands, and speeds up with every hit.

// Positions and speeds are in sixteenths of a pixel, so that the ball can fly at any angle.
const pixel = 16
const courtTop = 144
const courtBottom = 1024
const courtWidth = 2048
const middleX = 1024
const middleY = 584
const ballRadius = 16
const paddleRadius = 96
const paddleLine = 112 // from either end, where the ball's centre meets a paddle
const playerSpeed = 22
const computerSpeed = 12
const serveSpeed = 17
const topSpeed = 44
const winningScore = 7

// A side is also its score's and its paddle's index.
const leftSide = 0
const rightSide = 1
const sideColors = [0, 2]
const paddleColumns = [4, 122]

const green = 1
const lawn = 1
const black = 3
const high = 1
const medium = 2
const low = 3

// The strict dialect has no strings, so words are character codes.
const titleText = [80, 79, 78, 71] // PONG
const helpText = [87, 47, 83, 32, 84, 79, 32, 80, 76, 65, 89] // W/S TO PLAY
const winsText = [87, 73, 78, 83] // WINS
const againText = [80, 82, 69, 83, 83, 32, 69, 78, 84, 69, 82] // PRESS ENTER
const firstName = [80, 49] // P1
const secondName = [80, 50] // P2
const computerName = [67, 80, 85] // CPU

const title = 0
const playing = 1
const finished = 2

let scene = Uint2
let pause = Uint7 // ticks until the ball moves
let scores = Uint3(2)
let paddles = Uint11(2) // the y of each one's middle
let ballX = Int13
let ballY = Int12
let speedX = Int7
let speedY = Int7
let hitter = Bool // the side that last touched the ball, or won the point
let twoPlayers = Bool
let computerAim = Int9 // how far from the ball the computer puts its paddle's middle

// Subroutines have no parameters or locals, so they share these.
let side = Uint2
let offset = Int12
let row = Uint7

paddles[leftSide] = paddles[rightSide] = middleY
serve()

function tick() {
  if (up2() || down2()) twoPlayers = true
  if (scene === title && (up1() || down1() || up2() || down2())) newMatch()
  if (scene !== playing && (start() || push1() || (!pause && (left1() || right1() || left2() || right2())))) newMatch()

  side = leftSide
  offset = (down1() - up1()) * playerSpeed
  movePaddle()
  side = rightSide
  if (twoPlayers) offset = (down2() - up2()) * playerSpeed
  else think()
  movePaddle()

  if (pause) pause--
  else if (scene !== finished) moveBall()

  drawCourt()
  if (scene === title) drawTitle()
  if (scene === finished) drawWinner()
  else fillRect(ballX / pixel - 1, ballY / pixel - 1, 2, 2, sideColors[hitter])
}

function newMatch() {
  scene = playing
  scores[leftSide] = scores[rightSide] = 0
  hitter = rightSide
  serve()
  tone(high, 4)
}

// The ball waits on the net, then flies at whoever lost the point.
function serve() {
  ballX = middleX
  ballY = middleY
  speedX = hitter ? -serveSpeed : serveSpeed
  speedY = rnd(21) - 10
  if (scene !== title) pause = 50
}

// The computer follows a ball that is coming its way, and otherwise drifts back to the middle.
function think() {
  offset = (speedX > 0 && ballX > middleX - 256 ? ballY + computerAim : middleY) - paddles[rightSide]
  if (offset > computerSpeed) offset = computerSpeed
  if (offset < -computerSpeed) offset = -computerSpeed
}

// Moves the paddle of `side` by `offset`.
function movePaddle() {
  offset += paddles[side]
  if (offset < courtTop + paddleRadius) offset = courtTop + paddleRadius
  if (offset > courtBottom - paddleRadius) offset = courtBottom - paddleRadius
  paddles[side] = offset
}

function moveBall() {
  ballX += speedX
  ballY += speedY
  if (speedY < 0 ? ballY < courtTop + ballRadius : ballY > courtBottom - ballRadius) {
    speedY = -speedY
    if (scene === playing) tone(medium, 2)
  }

  // How far the ball is from the end that it is flying at.
  side = speedX > 0
  offset = side ? courtWidth - ballX : ballX
  if (offset < 0) {
    // Behind the title the ball just bounces.
    if (scene === title) hit()
    else scorePoint()
  } else if (offset <= paddleLine && offset > paddleLine - topSpeed - pixel) {
    offset = ballY - paddles[side]
    if (offset < paddleRadius + ballRadius * 2 && -offset < paddleRadius + ballRadius * 2) {
      speedY = offset / 4
      hit()
    }
  }
}

function hit() {
  hitter = side
  speedX = -speedX
  computerAim = rnd(paddleRadius * 2) - paddleRadius
  if (scene === title) return
  if (speedX < topSpeed && -speedX < topSpeed) speedX += side ? -2 : 2
  tone(high, 3)
}

function scorePoint() {
  hitter = !side
  serve()
  tone(low, 15)
  if (++scores[hitter] === winningScore) {
    scene = finished
    pause = 96
  }
}

function drawCourt() {
  clear()
  for (row = 0; row < 64; row++) {
    setBackground(row, row < 9 ? black : lawn)
    if (row > 9 && row & 2 && scene === playing) fillRect(63, row, 2, 1, green)
  }

  for (side = leftSide; side <= rightSide; side++) {
    fillRect(paddleColumns[side], (paddles[side] - paddleRadius) / pixel, 2, 12, sideColors[side])
    drawNumber(scores[side], 54 + side * 17, 2, green)
  }
  fillRect(63, 4, 2, 1, green)
  drawText(firstName, 4, 2, green)
  if (twoPlayers) drawText(secondName, 117, 2, green)
  else drawText(computerName, 113, 2, green)
}

function drawTitle() {
  drawText(titleText, 29, 18, sideColors[rightSide], 4)
  drawText(titleText, 28, 17, sideColors[leftSide], 4)
  drawText(helpText, 41, 48, sideColors[rightSide])
}

function drawWinner() {
  if (!hitter) drawText(firstName, 54, 14, sideColors[hitter], 3)
  else if (twoPlayers) drawText(secondName, 54, 14, sideColors[hitter], 3)
  else drawText(computerName, 48, 14, sideColors[hitter], 3)
  drawText(winsText, 37, 32, sideColors[hitter], 3)

  // A fanfare, and then the offer of another match.
  if (!pause) drawText(againText, 42, 53, sideColors[1 - hitter])
  else if (pause % 12 === 0) tone(pause % 24 ? high : medium, 8)
}
