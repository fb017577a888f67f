'use extended'
// A whole game that plays itself: a ship shoots falling rocks, and each frame is drawn.
const width = 128
const height = 64
const ship = [0x18, 0x18, 0x3c, 0x7e, 0xff, 0xdb]
const rock = [0x3c, 0x7e, 0xf7, 0xff, 0x6e, 0x3c]

let screen = Uint2(width * height)
let rocks = Array({ x: Uint7, y: Int8, speed: Uint2 }, 12)
let shots = Array({ x: Uint7, y: Int8, live: Bool }, 6)
let shipX = Uint7
let score = Uint16
let seed = Uint16

function random(limit = Uint8) {
  seed = seed * 25173 + 13849
  return (seed >> 8) % limit
}

function plot(x = Int9, y = Int9, color = Uint2) {
  if (x >= 0 && x < width && y >= 0 && y < height) screen[y * width + x] = color
}

function draw(sprite, x = Int9, y = Int9, color = Uint2) {
  for (let row = Uint3; row < sprite.length; row++) {
    for (let column = Uint4; column < 8; column++) {
      if (sprite[row] >> column & 1) plot(x + column, y + row, color)
    }
  }
}

function drop(target) {
  target.x = random(width - 8)
  target.y = -6 - random(40)
  target.speed = 1 + random(2)
}

function update(frame = Uint12) {
  let lowest = Uint4
  for (let i = Uint4; i < rocks.length; i++) {
    rocks[i].y += rocks[i].speed
    if (rocks[i].y >= height) drop(rocks[i])
    if (rocks[i].y > rocks[lowest].y) lowest = i
  }
  if (rocks[lowest].x < shipX) shipX--
  else if (rocks[lowest].x > shipX) shipX++

  let loaded = frame % 4 === 0
  for (const shot of shots) {
    if (shot.live) {
      shot.y -= 3
      shot.live = shot.y >= 0
      for (const target of rocks) {
        if (shot.live && Math.abs(shot.x - target.x - 4) <= 4 && Math.abs(shot.y - target.y - 3) <= 3) {
          shot.live = false
          score++
          drop(target)
        }
      }
    } else if (loaded) {
      shot.x = shipX + 4
      shot.y = height - 8
      shot.live = true
      loaded = false
    }
  }
}

function tick() {
  seed = 5
  score = 0
  shipX = 60
  for (const target of rocks) drop(target)
  for (const shot of shots) shot.live = false
  for (let frame = Uint12; frame < 3000; frame++) {
    update(frame)
    screen.fill(0)
    draw(ship, shipX, height - 6, 1)
    for (const target of rocks) draw(rock, target.x, target.y, 2)
    for (const shot of shots) if (shot.live) plot(shot.x, shot.y, 3)
  }
  let sum = Uint24
  sum = score
  for (const pixel of screen) sum = sum * 31 + pixel
  log(sum)
}
