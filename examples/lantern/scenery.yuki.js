'use extended'

// The evening sky and the hills. Nearer things scroll faster.

import { dusk, night, plum, rose, screenHeight, screenWidth, silver, slate, violet, white } from './art.yuki.js'

const skyColors = [night, dusk, violet, plum, rose]
const skyTops = [0, 30, 62, 84, 96, screenHeight]

let stars = Array({ x: Uint8, y: Uint7 }, 30)
let ridge = Uint4(256) // heights along a range of hills, which joins up with itself

for (const star of stars) {
  star.x = rnd(screenWidth)
  star.y = 10 + rnd(70)
}
for (let i = Uint9; i < ridge.length; i++) {
  const angle = (2 * Math.PI * i) / ridge.length
  ridge[i] = 8 + 4 * Math.sin(3 * angle) + 2.5 * Math.sin(7 * angle + 1) + Math.sin(19 * angle)
}

export function drawScenery(distance = Uint32) {
  for (let band = Uint3; band < skyColors.length; band++) {
    fillRect(0, skyTops[band], screenWidth, skyTops[band + 1] - skyTops[band], skyColors[band])
    // Two stray lines blend each band into the one above.
    fillRect(0, skyTops[band] - 2, screenWidth, 1, skyColors[band])
    fillRect(0, skyTops[band] - 5, screenWidth, 1, skyColors[band])
  }
  for (let i = Uint5; i < stars.length; i++) {
    const travelled = (distance >> (3 + (i & 1))) % screenWidth
    setPixel((stars[i].x + screenWidth - travelled) % screenWidth, stars[i].y, i & 1 ? slate : silver)
  }
  fillCircle(132, 19, 5, white)
  fillCircle(129, 17, 4, night)
  drawHills(distance >> 2, 108, dusk)
  drawHills(distance + 100, screenHeight, night)
}

function drawHills(scroll = Uint9, foot = Uint7, color = Uint4) {
  for (let x = -(scroll & 1); x < screenWidth; x += 2) {
    const height = ridge[((scroll + x) >> 1) & 255]
    fillRect(x, foot - height, 2, height, color)
  }
  fillRect(0, foot, screenWidth, screenHeight - foot, color)
}
