// The values and the heap of a 'use koyuki' game, in the playground.

import assert from 'node:assert/strict'
import { test } from 'node:test'
import { goToLine, openSource, seek, stateIs, text, valueIs, variable } from './playground.js'
import { eventually, frames } from '../../player/tests/support.js'

const GAME = `'use koyuki' // @console 1-bit
const foes = []
let state = 'title'
let count = 0
function tick() {
  const foe = { name: 'bat' + count, at: count++ }
  foes[count % 2] = foe
  state = 'play'
}`

const valueOf = (page, name) => page.locator(`#script-values [data-name=${name}] .values`).textContent()

test('memory shows values and the heap, through a rewind, and a stop shows locals as values', async (t) => {
  const page = await openSource(t, GAME)
  await frames(page, 6)
  await page.keyboard.press('F8')
  await stateIs(page, 'Paused')
  assert.equal(await text(page, '#proof'), 'The worst case is not proved. These lines need the heap: 2, 6, 7')
  assert.match(await text(page, '#heap-peak'), /objects × 2 game\.yuki\.js:6 32 bytes/)
  await seek(page, 2)
  await eventually(() => valueOf(page, 'foes'), '[{ name: "bat1", at: 1 }, { name: "bat0", at: 0 }]')
  assert.equal(await valueOf(page, 'state'), '"play"')
  await valueIs(page, 'count', 2)
  assert.equal(await variable(page, 'state').count(), 0)

  await goToLine(page, 8)
  await page.keyboard.press('F9')
  await page.keyboard.press('F8')
  await frames(page, 3)
  await stateIs(page, 'Stopped at line 8')
  assert.equal(await text(page, '#calls .locals'), 'foe = { name: "bat2", at: 2 }')
})
