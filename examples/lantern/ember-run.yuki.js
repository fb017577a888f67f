// @console ./lantern.json
'use koyuki'

// Ember Run. Carry the last light through the swarm, and bring down its queen.
//
// Fly with the arrows or WASD and hold Space to fire. Beetles drop embers, which widen your fire and then mend the ship.

import { heartArt, orange, red, rose, screenWidth, shipArt, silver, slate, white, yellow } from './art.yuki.js'
import { addSpark, drawSparks, playNote, updateEffects } from './effects.yuki.js'
import { drawScenery } from './scenery.yuki.js'
import { drawShip, isShipReeling, launchShip, ship, updateShip } from './ship.yuki.js'
import { drawSwarm, queenHealth, resetSwarm, swarm, updateSwarm } from './swarm.yuki.js'

const heartBonus = 1000
const signDelay = 60
const restartDelay = 150

// The tunes are in semitones above A.
const victory = { heading: 'DAWN COMES', tune: [3, 7, 10, 15, 10, 15, 19, 22] }
const defeat = { heading: 'LIGHTS OUT', tune: [0, -2, -4, -5, -9, -10, -12, -12] }

let scene = 'title' // then 'playing', 'lost' or 'won'
let sceneAge = Uint24
let distance = Uint24
let wasFiring = false

export function tick() {
  distance++
  sceneAge++
  const mayStart = scene === 'title' || (scene !== 'playing' && sceneAge > restartDelay)
  if (mayStart && fire() && !wasFiring) newGame()
  wasFiring = fire()

  drawScenery(distance)
  if (scene === 'title') showTitle()
  else play()
  if (scene === 'lost' || scene === 'won') showEnd()
}

function enter(next) {
  scene = next
  sceneAge = 0
}

function newGame() {
  launchShip()
  resetSwarm()
  enter('playing')
}

function play() {
  updateShip()
  updateSwarm()
  updateEffects()
  if (scene === 'playing' && (swarm.isBeaten || !ship.hearts)) finish()

  setPalette(isShipReeling())
  drawSparks()
  drawSwarm()
  drawShip(distance)
  drawText(ship.score, 3, 3, white)
  for (let heart = 0; heart < ship.hearts; heart++) drawArt(heartArt, screenWidth - 6 - heart * 8, 6)
  if (swarm.queenLeft) {
    drawRect(48, 3, 64, 5, slate)
    fillRect(49, 4, Math.ceil((62 * swarm.queenLeft) / queenHealth), 3, rose)
  }
}

function finish() {
  enter(swarm.isBeaten ? 'won' : 'lost')
  ship.score += ship.hearts * heartBonus
  if (ship.score <= best()) return
  for (let i = 0; i < 3; i++) setSaved(i, ship.score >> (8 * i))
}

function best() {
  return getSaved(0) | (getSaved(1) << 8) | (getSaved(2) << 16)
}

function showTitle() {
  const y = 64 + 4 * Math.sin(sceneAge / 20)
  addSpark(73, y, Math.PI + (rnd(7) - 3) / 15, 2, 22)
  updateEffects()
  drawSparks()
  drawArt(shipArt, 80, y)
  drawHeading('EMBER RUN', 30)
  if (sceneAge % 60 < 40) drawCentred('PRESS SPACE', 80, white)
  drawFigure('BEST ', best(), 113)
}

function showEnd() {
  if (sceneAge < signDelay) return
  const { heading, tune } = scene === 'won' ? victory : defeat
  const note = (sceneAge - signDelay) / 10
  if (sceneAge % 10 === 0 && note < tune.length) playNote(tune[note], 8)

  drawHeading(heading, 34)
  drawFigure('SCORE ', ship.score, 60)
  drawFigure('BEST ', best(), 68)
  if (sceneAge > restartDelay) drawCentred('PRESS SPACE', 80, white)
}

function drawHeading(text, y) {
  drawCentred(text, y + 2, red, 3)
  drawCentred(text, y + 1, orange, 3)
  drawCentred(text, y, yellow, 3)
}

function drawCentred(text, y, color, scale = 1) {
  drawText(text, (screenWidth - textWidth(text, scale)) / 2, y, color, scale)
}

function drawFigure(label, value, y) {
  const x = (screenWidth - textWidth(label) - textWidth(value)) / 2
  drawText(value, drawText(label, x, y, silver), y, white)
}
