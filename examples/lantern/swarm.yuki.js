'use extended'

// The foes: when they come, how they fly and what they fire.

import { beetleArt, burrArt, mothOpenArt, mothShutArt, queenArt, waspArt } from './art.yuki.js'
import { jade, lime, night, plum, rose, screenHeight, screenWidth, silver, slate, white, yellow } from './art.yuki.js'
import { addSpark, explode, playSound } from './effects.yuki.js'
import { bolts, ember, hurtShip, ship, touches } from './ship.yuki.js'

const moth = 0 // flutters by
const wasp = 1 // turns towards the ship
const beetle = 2 // stops to shoot, and carries an ember
const burr = 3 // drifts, and bursts into stings
const queen = 4

export const queenHealth = 220
const healths = [1, 2, 8, 5, queenHealth]
const radii = [6, 5, 7, 7, 13]
const points = [50, 100, 300, 150, 5000]

// Each wave is its second, kind, number of foes and height.
const waves = [
  2, moth, 5, 40,
  5, moth, 5, 85,
  8, beetle, 1, 60,
  12, wasp, 3, 25,
  14, moth, 6, 60,
  17, burr, 3, 30,
  20, wasp, 3, 100,
  22, beetle, 1, 35,
  25, moth, 6, 90,
  27, moth, 6, 35,
  30, burr, 4, 70,
  33, wasp, 4, 20,
  35, beetle, 1, 30,
  36, beetle, 1, 90,
  41, moth, 8, 60,
  43, wasp, 4, 105,
  45, burr, 3, 45,
  47, wasp, 4, 20,
  49, beetle, 1, 60,
  56, queen, 1, 62,
]

export let swarm = { clock: Uint16, nextWave: Uint8, queenLeft: Uint8, isBeaten: Bool }
let foes = Array({ kind: Uint3, health: Uint8, x: Float32, y: Float32, heading: Float32, age: Uint16, flash: Uint2 }, 20)
let stings = Array({ x: Float32, y: Float32, speedX: Float32, speedY: Float32, isLive: Bool }, 48)

export function resetSwarm() {
  swarm.clock = swarm.nextWave = swarm.queenLeft = swarm.isBeaten = 0
  scatter()
}

function scatter() {
  for (const foe of foes) foe.health = 0
  for (const sting of stings) sting.isLive = false
}

export function updateSwarm() {
  const wave = swarm.nextWave * 4
  if (++swarm.clock === waves[wave] * 60) {
    for (let place = Uint4; place < waves[wave + 2]; place++) hatch(waves[wave + 1], place, waves[wave + 3])
    swarm.nextWave++
  }

  for (const foe of foes) {
    if (!foe.health) continue
    move(foe)
    if (touches(foe, ship, radii[foe.kind] + 1)) hurtShip()
    for (const bolt of bolts) {
      if (bolt.isLive && ship.hearts && foe.health && touches(foe, bolt, radii[foe.kind])) strike(foe, bolt)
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
function hatch(kind = Uint3, place = Uint4, y = Uint7) {
  for (const foe of foes) {
    if (foe.health) continue
    foe.kind = kind
    foe.health = healths[kind]
    foe.x = screenWidth + 20 + place * 16
    foe.y = kind === burr ? 20 + ((y + place * 37) % 85) : y
    foe.heading = Math.PI
    foe.age = foe.flash = 0
    return
  }
}

function move(foe) {
  foe.age++
  if (foe.flash) foe.flash--
  switch (foe.kind) {
    case moth:
      foe.x -= 0.9
      foe.y += 0.8 * Math.cos(foe.x / 18)
      break
    case wasp:
      // The sine of the difference says which way round is shorter. Once past the ship, it flies on.
      if (foe.x < screenWidth && foe.x > ship.x + 12) foe.heading += 0.03 * Math.sin(aim(foe) - foe.heading)
      foe.x += Math.min(1.5 * Math.cos(foe.heading), -0.5)
      foe.y += 1.5 * Math.sin(foe.heading)
      break
    case beetle:
      if (foe.x > 135 || foe.age > 420) foe.x -= 0.7
      foe.y += 0.3 * Math.cos(foe.age / 30)
      if (foe.age % 70 === 0) fireFan(foe, aim(foe), 1, 0, 1.2)
      break
    case burr:
      foe.x -= 0.5
      break
    case queen:
      moveQueen(foe)
      break
  }
}

// She takes turns between aimed fans and a spiral, and calls wasps once she is badly hurt.
function moveQueen(foe) {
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
}

function aim(foe) {
  return Math.atan2(ship.y - foe.y, ship.x - foe.x)
}

// Fires `count` stings, `gap` radians apart, with `angle` in their middle.
function fireFan(foe, angle, count = Uint4, gap, speed) {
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

  ship.score += points[foe.kind]
  explode(foe.x, foe.y, foe.kind === queen ? 64 : 2 * radii[foe.kind])
  if (foe.kind === burr) fireFan(foe, Math.PI, 6, Math.PI / 3, 0.7)
  if (foe.kind === beetle && !ember.isLive) {
    ember.x = foe.x
    ember.y = foe.y
    ember.isLive = true
  }
  if (foe.kind === queen) {
    swarm.queenLeft = ember.isLive = 0
    swarm.isBeaten = true
    scatter()
  }
}

export function drawSwarm() {
  for (const foe of foes) {
    if (foe.health) drawFoe(foe, foe.flash === 3 ? white : -1)
  }
  for (const sting of stings) {
    if (!sting.isLive) continue
    fillCircle(sting.x, sting.y, 2, jade)
    fillCircle(sting.x, sting.y, 1, lime)
  }
}

function drawFoe(foe, tint = Int5) {
  switch (foe.kind) {
    case moth:
      if (foe.age & 8) drawArt(mothOpenArt, foe.x, foe.y, tint)
      else drawArt(mothShutArt, foe.x, foe.y, tint)
      break
    case wasp:
      drawArt(waspArt, foe.x, foe.y, tint)
      break
    case beetle:
      drawArt(beetleArt, foe.x, foe.y, tint)
      break
    case burr:
      drawArt(burrArt, foe.x, foe.y, tint)
      break
    case queen:
      drawWings(foe, 13 + 3 * Math.sin(foe.age / 5))
      drawWings(foe, -13 - 3 * Math.sin(foe.age / 5))
      drawArt(queenArt, foe.x, foe.y, tint)
      break
  }
}

// One side's pair, with an eye spot on each.
function drawWings(foe, spread) {
  fillCircle(foe.x + 13, foe.y + 0.8 * spread, 8, slate)
  fillCircle(foe.x + 13, foe.y + 0.8 * spread, 7, plum)
  fillCircle(foe.x + 15, foe.y + spread, 2, yellow)
  fillCircle(foe.x + 1, foe.y + spread, 11, silver)
  fillCircle(foe.x + 1, foe.y + spread, 10, rose)
  fillCircle(foe.x + 1, foe.y + 1.2 * spread, 5, yellow)
  fillCircle(foe.x, foe.y + 1.2 * spread, 3, night)
}
