'use koyuki'

// The foes: when they come, how they fly and what they fire.

import { beetleArt, burrArt, mothOpenArt, mothShutArt, queenArt, waspArt } from './art.yuki.js'
import { jade, lime, night, plum, rose, screenHeight, screenWidth, silver, slate, white, yellow } from './art.yuki.js'
import { addSpark, explode, playSound } from './effects.yuki.js'
import { bolts, ember, hurtShip, ship, touches } from './ship.yuki.js'

export const queenHealth = 220

const moth = {
  health: 1,
  radius: 6,
  points: 50,
  move(foe) {
    foe.x -= 0.9
    foe.y += 0.8 * Math.cos(foe.x / 18)
  },
  draw: ({ x, y, age }, tint) => drawArt(age & 8 ? mothOpenArt : mothShutArt, x, y, tint),
}

// It turns towards the ship, and once past it flies on.
const wasp = {
  health: 2,
  radius: 5,
  points: 100,
  move(foe) {
    // The sine of the difference says which way round is shorter.
    if (foe.x < screenWidth && foe.x > ship.x + 12) foe.heading += 0.03 * Math.sin(aim(foe) - foe.heading)
    foe.x += Math.min(1.5 * Math.cos(foe.heading), -0.5)
    foe.y += 1.5 * Math.sin(foe.heading)
  },
  draw: ({ x, y }, tint) => drawArt(waspArt, x, y, tint),
}

// It stops to shoot, and carries an ember.
const beetle = {
  health: 8,
  radius: 7,
  points: 300,
  move(foe) {
    if (foe.x > 135 || foe.age > 420) foe.x -= 0.7
    foe.y += 0.3 * Math.cos(foe.age / 30)
    if (foe.age % 70 === 0) fireFan(foe, aim(foe), 1, 0, 1.2)
  },
  draw: ({ x, y }, tint) => drawArt(beetleArt, x, y, tint),
  die({ x, y }) {
    if (ember.isLive) return
    ember.x = x
    ember.y = y
    ember.isLive = true
  },
}

// It drifts, and bursts into stings.
const burr = {
  health: 5,
  radius: 7,
  points: 150,
  move(foe) {
    foe.x -= 0.5
  },
  draw: ({ x, y }, tint) => drawArt(burrArt, x, y, tint),
  die: (foe) => fireFan(foe, Math.PI, 6, Math.PI / 3, 0.7),
}

// She takes turns between aimed fans and a spiral, and calls wasps once she is badly hurt.
const queen = {
  health: queenHealth,
  radius: 13,
  points: 5000,
  move(foe) {
    swarm.queenLeft = foe.health
    foe.x += (128 - foe.x) / 50
    foe.y = 62 + 30 * Math.sin(foe.age / 70)
    if (foe.age < 100) return
    if (foe.age % 480 < 280) {
      if (foe.age % 56 === 0) fireFan(foe, aim(foe), 5, 0.3, 1.1)
    } else if (foe.age % 10 === 0) {
      fireFan(foe, foe.age / 26, 3, (2 * Math.PI) / 3, 0.9)
    }
    if (foe.health < queenHealth / 2 && foe.age % 150 === 0) hatch(wasp, 0, 20 + rnd(80))
  },
  draw(foe, tint) {
    drawWings(foe, 13 + 3 * Math.sin(foe.age / 5))
    drawWings(foe, -13 - 3 * Math.sin(foe.age / 5))
    drawArt(queenArt, foe.x, foe.y, tint)
  },
  die() {
    swarm.queenLeft = 0
    swarm.isBeaten = true
    ember.isLive = false
    scatter()
  },
}

// A packed record holds only numbers, so a foe keeps its kind as a place in this list.
const kinds = [moth, wasp, beetle, burr, queen]

const waves = [
  { second: 2, kind: moth, count: 5, y: 40 },
  { second: 5, kind: moth, count: 5, y: 85 },
  { second: 8, kind: beetle, count: 1, y: 60 },
  { second: 12, kind: wasp, count: 3, y: 25 },
  { second: 14, kind: moth, count: 6, y: 60 },
  { second: 17, kind: burr, count: 3, y: 30 },
  { second: 20, kind: wasp, count: 3, y: 100 },
  { second: 22, kind: beetle, count: 1, y: 35 },
  { second: 25, kind: moth, count: 6, y: 90 },
  { second: 27, kind: moth, count: 6, y: 35 },
  { second: 30, kind: burr, count: 4, y: 70 },
  { second: 33, kind: wasp, count: 4, y: 20 },
  { second: 35, kind: beetle, count: 1, y: 30 },
  { second: 36, kind: beetle, count: 1, y: 90 },
  { second: 41, kind: moth, count: 8, y: 60 },
  { second: 43, kind: wasp, count: 4, y: 105 },
  { second: 45, kind: burr, count: 3, y: 45 },
  { second: 47, kind: wasp, count: 4, y: 20 },
  { second: 49, kind: beetle, count: 1, y: 60 },
  { second: 56, kind: queen, count: 1, y: 62 },
]

export const swarm = { clock: Uint16, nextWave: Uint8, queenLeft: Uint8, isBeaten: Bool }
const foes = Array({ kind: Uint3, health: Uint8, x: Float32, y: Float32, heading: Float32, age: Uint16, flash: Uint2 }, 20)
const stings = Array({ x: Float32, y: Float32, speedX: Float32, speedY: Float32, isLive: Bool }, 48)

export function resetSwarm() {
  swarm.clock = swarm.nextWave = swarm.queenLeft = 0
  swarm.isBeaten = false
  scatter()
}

function scatter() {
  for (const foe of foes) foe.health = 0
  for (const sting of stings) sting.isLive = false
}

export function updateSwarm() {
  const wave = waves[swarm.nextWave]
  swarm.clock++
  if (wave && swarm.clock === wave.second * 60) {
    for (let place = 0; place < wave.count; place++) hatch(wave.kind, place, wave.y)
    swarm.nextWave++
  }

  for (const foe of foes) {
    if (!foe.health) continue
    const kind = kinds[foe.kind]
    foe.age++
    if (foe.flash) foe.flash--
    kind.move(foe)
    if (touches(foe, ship, kind.radius + 1)) hurtShip()
    for (const bolt of bolts) {
      if (bolt.isLive && ship.hearts && foe.health && touches(foe, bolt, kind.radius)) strike(foe, bolt)
    }
    if (foe.x < -16) foe.health = 0
  }

  for (const sting of stings) {
    if (!sting.isLive) continue
    sting.x += sting.speedX
    sting.y += sting.speedY
    sting.isLive = sting.x > -2 && sting.x < screenWidth + 2 && sting.y > -2 && sting.y < screenHeight + 2
    if (touches(sting, ship, 4)) hurtShip()
  }
}

// A wave lines up off the right of the screen. Burrs take a lane each.
function hatch(kind, place, y) {
  for (const foe of foes) {
    if (foe.health) continue
    foe.kind = kinds.indexOf(kind)
    foe.health = kind.health
    foe.x = screenWidth + 20 + place * 16
    foe.y = kind === burr ? 20 + ((y + place * 37) % 85) : y
    foe.heading = Math.PI
    foe.age = foe.flash = 0
    return
  }
}

function aim(foe) {
  return Math.atan2(ship.y - foe.y, ship.x - foe.x)
}

// Fires `count` stings, `gap` radians apart, with `angle` in their middle.
function fireFan(foe, angle, count, gap, speed) {
  let direction = angle - (gap * (count - 1)) / 2
  playSound(330, 0.9, 4)
  for (const sting of stings) {
    if (sting.isLive) continue
    sting.x = foe.x
    sting.y = foe.y
    sting.speedX = speed * Math.cos(direction)
    sting.speedY = speed * Math.sin(direction)
    sting.isLive = true
    direction += gap
    if (--count === 0) return
  }
}

function strike(foe, bolt) {
  bolt.isLive = false
  if (!foe.flash) foe.flash = 3
  addSpark(bolt.x, bolt.y, 2 + rnd(23) / 10, 1, 18)
  if (--foe.health) return

  const kind = kinds[foe.kind]
  ship.score += kind.points
  explode(foe.x, foe.y, kind === queen ? 64 : 2 * kind.radius)
  kind.die?.(foe)
}

export function drawSwarm() {
  for (const foe of foes) {
    if (foe.health) kinds[foe.kind].draw(foe, foe.flash === 3 ? white : -1)
  }
  for (const { x, y, isLive } of stings) {
    if (!isLive) continue
    fillCircle(x, y, 2, jade)
    fillCircle(x, y, 1, lime)
  }
}

// One side's pair, with an eye spot on each.
function drawWings({ x, y }, spread) {
  fillCircle(x + 13, y + 0.8 * spread, 8, slate)
  fillCircle(x + 13, y + 0.8 * spread, 7, plum)
  fillCircle(x + 15, y + spread, 2, yellow)
  fillCircle(x + 1, y + spread, 11, silver)
  fillCircle(x + 1, y + spread, 10, rose)
  fillCircle(x + 1, y + 1.2 * spread, 5, yellow)
  fillCircle(x, y + 1.2 * spread, 3, night)
}
