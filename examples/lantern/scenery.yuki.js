'use koyuki'

// The evening sky and the hills. Nearer things scroll faster.

import { dusk, night, plum, rose, screenHeight, screenWidth, silver, slate, violet, white } from './art.yuki.js'

const bands = [
  { color: night, top: 0, bottom: 30 },
  { color: dusk, top: 30, bottom: 62 },
  { color: violet, top: 62, bottom: 84 },
  { color: plum, top: 84, bottom: 96 },
  { color: rose, top: 96, bottom: screenHeight },
]

const stars = Array({ x: Uint8, y: Uint7 }, 30)
const ridge = Uint4(256) // heights along a range of hills, which joins up with itself

for (const star of stars) {
  star.x = rnd(screenWidth)
  star.y = 10 + rnd(70)
}
for (let i = 0; i < ridge.length; i++) {
  const angle = (2 * Math.PI * i) / ridge.length
  ridge[i] = 8 + 4 * Math.sin(3 * angle) + 2.5 * Math.sin(7 * angle + 1) + Math.sin(19 * angle)
}

export function drawScenery(distance) {
  for (const { color, top, bottom } of bands) {
    fillRect(0, top, screenWidth, bottom - top, color)
    // Two stray lines blend each band into the one above.
    fillRect(0, top - 2, screenWidth, 1, color)
    fillRect(0, top - 5, screenWidth, 1, color)
  }
  stars.forEach(({ x, y }, i) => {
    const travelled = (distance >> (3 + (i & 1))) % screenWidth
    setPixel((x + screenWidth - travelled) % screenWidth, y, i & 1 ? slate : silver)
  })
  fillCircle(132, 19, 5, white)
  fillCircle(129, 17, 4, night)
  drawHills(distance >> 2, 108, dusk)
  drawHills(distance + 100, screenHeight, night)
}

function drawHills(scroll = Uint9, foot, color) {
  for (let x = -(scroll & 1); x < screenWidth; x += 2) {
    const height = ridge[((scroll + x) >> 1) & 255]
    fillRect(x, foot - height, 2, height, color)
  }
  fillRect(0, foot, screenWidth, screenHeight - foot, color)
}
