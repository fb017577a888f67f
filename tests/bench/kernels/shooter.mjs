const width = 128
const height = 64
const ship = [0x18, 0x18, 0x3c, 0x7e, 0xff, 0xdb]
const rock = [0x3c, 0x7e, 0xf7, 0xff, 0x6e, 0x3c]

const screen = new Uint8Array(width * height)
const rocks = Array.from({ length: 12 }, () => ({ x: 0, y: 0, speed: 0 }))
const shots = Array.from({ length: 6 }, () => ({ x: 0, y: 0, live: false }))
let shipX, score, seed

function random(limit) {
  seed = (seed * 25173 + 13849) & 0xffff
  return (seed >> 8) % limit
}

function plot(x, y, color) {
  if (x >= 0 && x < width && y >= 0 && y < height) screen[y * width + x] = color
}

function draw(sprite, x, y, color) {
  for (let row = 0; row < sprite.length; row++) {
    for (let column = 0; column < 8; column++) {
      if (sprite[row] >> column & 1) plot(x + column, y + row, color)
    }
  }
}

function drop(target) {
  target.x = random(width - 8)
  target.y = -6 - random(40)
  target.speed = 1 + random(2)
}

function update(frame) {
  let lowest = rocks[0]
  for (const target of rocks) {
    target.y += target.speed
    if (target.y >= height) drop(target)
    if (target.y > lowest.y) lowest = target
  }
  if (lowest.x < shipX) shipX--
  else if (lowest.x > shipX) shipX++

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

export function tick() {
  seed = 5
  score = 0
  shipX = 60
  for (const target of rocks) drop(target)
  for (const shot of shots) shot.live = false
  for (let frame = 0; frame < 3000; frame++) {
    update(frame)
    screen.fill(0)
    draw(ship, shipX, height - 6, 1)
    for (const target of rocks) draw(rock, target.x, target.y, 2)
    for (const shot of shots) if (shot.live) plot(shot.x, shot.y, 3)
  }
  return screen.reduce((sum, pixel) => (sum * 31 + pixel) & 0xffffff, score)
}
