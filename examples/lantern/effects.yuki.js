'use koyuki'

// Sparks and sounds. Nothing here changes how the game goes.

import { orange, plum, red, white, yellow } from './art.yuki.js'

const coolingColors = [plum, red, orange, yellow, white]

const sparks = Array({ x: Float32, y: Float32, speedX: Float32, speedY: Float32, life: Uint6 }, 64)
let nextSpark = Uint6 // wraps by itself, so a new spark takes the place of the oldest
const sound = { hertz: Float32, slide: Float32, ticksLeft: Uint8 }

export function addSpark(x, y, angle, speed, life) {
  const spark = sparks[nextSpark++]
  spark.x = x
  spark.y = y
  spark.speedX = speed * Math.cos(angle)
  spark.speedY = speed * Math.sin(angle)
  spark.life = life
}

export function explode(x, y, count) {
  for (let i = 0; i < count; i++) addSpark(x, y, rnd(628) / 100, 0.3 + rnd(20) / 10, 15 + rnd(25))
  playSound(220, 0.92, 6 + count / 2)
}

// There is one voice, so a longer sound wins. Each tick multiplies its pitch by `slide`.
export function playSound(hertz, slide, ticks = Uint8) {
  if (ticks < sound.ticksLeft) return
  sound.hertz = hertz
  sound.slide = slide
  sound.ticksLeft = ticks
}

export function playNote(semitonesAboveA, ticks) {
  playSound(Math.round(440 * 2 ** (semitonesAboveA / 12)), 1, ticks)
}

export function updateEffects() {
  for (const spark of sparks) {
    if (!spark.life) continue
    spark.life--
    spark.x += spark.speedX
    spark.y += spark.speedY
    spark.speedX *= 0.95
    spark.speedY = spark.speedY * 0.95 + 0.01
  }
  if (sound.ticksLeft) {
    sound.ticksLeft--
    playTone(sound.hertz, 1)
    sound.hertz *= sound.slide
  }
}

export function drawSparks() {
  for (const { x, y, life } of sparks) {
    const size = life > 20 ? 2 : 1
    if (life) fillRect(x, y, size, size, coolingColors[Math.min(life >> 2, 4)])
  }
}
