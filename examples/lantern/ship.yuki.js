'use koyuki'

// The player: the ship, its bolts, and the embers that make it stronger.

import { orange, red, screenHeight, screenWidth, shipArt, sky, white, yellow } from './art.yuki.js'
import { addSpark, explode, playSound } from './effects.yuki.js'

export const mostHearts = 5
const mostPower = 3
const shipSpeed = 1.4
const boltSpeed = 4
const graceTicks = 100

export const ship = { x: Float32, y: Float32, hearts: Uint3, power: Uint2, reload: Uint4, grace: Uint7, score: Uint20 }
export const bolts = Array({ x: Float32, y: Float32, speedY: Float32, isLive: Bool }, 20)
export const ember = { x: Float32, y: Float32, isLive: Bool }

// Whether two things with an x and a y are within `distance` of each other.
export function touches(one, other, distance) {
  const across = one.x - other.x, along = one.y - other.y
  return across * across + along * along < distance * distance
}

export function launchShip() {
  ship.x = 24
  ship.y = screenHeight / 2
  ship.hearts = 3
  ship.power = 1
  ship.score = ship.grace = 0
  ember.isLive = false
  for (const bolt of bolts) bolt.isLive = false
}

export function updateShip() {
  if (ship.grace) ship.grace--
  if (ship.reload) ship.reload--
  if (ship.hearts) fly()

  for (const bolt of bolts) {
    if (!bolt.isLive) continue
    bolt.x += boltSpeed
    bolt.y += bolt.speedY
    bolt.isLive = bolt.x < screenWidth
  }
  if (ember.isLive) {
    ember.x -= 0.5
    ember.isLive = ember.x > -4
    if (ship.hearts && touches(ship, ember, 11)) collectEmber()
  }
}

function fly() {
  const across = right() - left(), along = down() - up()
  const speed = across && along ? shipSpeed / Math.sqrt(2) : shipSpeed
  ship.x = Math.min(Math.max(ship.x + across * speed, 7), screenWidth - 7)
  ship.y = Math.min(Math.max(ship.y + along * speed, 14), screenHeight - 6)
  if (rnd(3) === 0) addSpark(ship.x - 7, ship.y, Math.PI + (rnd(7) - 3) / 10, 1.2, 14)

  if (!fire() || ship.reload) return
  ship.reload = 9
  playSound(880, 0.85, 3)
  // The bolts fan out evenly about the nose.
  for (let i = 0; i < ship.power; i++) shoot(i - (ship.power - 1) / 2)
}

function shoot(spread) {
  for (const bolt of bolts) {
    if (bolt.isLive) continue
    bolt.x = ship.x + 6
    bolt.y = ship.y + 4 * spread
    bolt.speedY = 0.3 * spread
    bolt.isLive = true
    return
  }
}

function collectEmber() {
  ember.isLive = false
  ship.score += 250
  playSound(440, 1.07, 18)
  if (ship.power < mostPower) ship.power++
  else if (ship.hearts < mostHearts) ship.hearts++
}

export function hurtShip() {
  if (ship.grace || !ship.hearts) return
  ship.hearts--
  ship.grace = graceTicks
  if (ship.power > 1) ship.power--
  explode(ship.x, ship.y, ship.hearts ? 20 : 60)
}

export function isShipReeling() {
  return ship.grace > graceTicks - 8
}

export function drawShip(clock) {
  if (ember.isLive) {
    fillCircle(ember.x, ember.y, clock & 8 ? 4 : 3, red)
    fillCircle(ember.x, ember.y, 2, clock & 8 ? orange : yellow)
    setPixel(ember.x, ember.y, white)
  }
  for (const { x, y, isLive } of bolts) {
    if (!isLive) continue
    fillRect(x - 4, y, 3, 1, sky)
    fillRect(x - 1, y, 3, 1, white)
  }
  if (ship.hearts && !(ship.grace & 4)) drawArt(shipArt, ship.x, ship.y)
}
