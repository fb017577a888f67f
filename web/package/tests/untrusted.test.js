// Carts, save states and scripts from anyone.

import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Fault, load, prepare } from 'koyuki/runtime'
import { assertStillWorks, cartOf, crc32, extended, machineOf, thrownBy, UNLIMITED } from './helpers.js'

const GAME = extended(`const steps = [3, 1, 2]
  let foes = Array({ x: Uint7, speed: Float32 }, 3)
  function move(foe, by) { foe.x += by * foe.speed++ }
  function tick() {
    for (let i = Uint2; i < 3; i++) move(foes[i], steps[i])
    setPixel(foes[0].x, rnd(9), up1())
    log('at', foes[0].x, steps)
  }`)
const cart = cartOf(GAME, { console: 'channel-y' })

/** A copy with one byte changed. Carts and states both have the checksum of the rest at byte 8. */
function changed(bytes, at, mask, { resealed = false } = {}) {
  const copy = Buffer.from(bytes)
  copy[at] ^= mask
  if (resealed) copy.writeUInt32LE(crc32(copy.subarray(12)), 8)
  return copy
}

/** A refusal is a plain `Error` that says what is refused: no trap, and no slip in the library. */
function assertRefusal(error, about) {
  assert.equal(error.constructor, Error, error.stack)
  assert.match(error.message, about)
}

test('a cut or damaged cart is refused', () => {
  load(changed(cart, 20, 0, { resealed: true })).tick()
  for (let at = 0; at < cart.length; at++) {
    for (const bad of [cart.subarray(0, at), changed(cart, at, 16)]) {
      assertRefusal(
        thrownBy(() => load(bad)),
        /cart/,
      )
    }
  }
  assert.throws(() => load(changed(cart, 4, 3)), /version 2/)
  assert.throws(() => load(load(cart).saveState()), /this is a Koyuki save state, not a Koyuki cart/)
  assert.throws(() => load(new Uint8Array(100e6)), /not a Koyuki cart/)
  assertStillWorks()
})

test('a changed cart with a right checksum is refused, or plays within its limits', () => {
  let [refused, played, finished] = [0, 0, 0]
  for (let at = 12; at < cart.length; at++) {
    for (const mask of [1, 6, 128]) {
      let machine
      try {
        machine = load(changed(cart, at, mask, { resealed: true }), { maxSteps: 20_000 })
      } catch (error) {
        assertRefusal(error, /cart|console/)
        refused++
        continue
      }
      try {
        machine.tick()
        machine.tick()
        finished++
      } catch (error) {
        assert.ok(error instanceof Fault, `byte ${at} ^ ${mask}: ${error.stack}`)
      }
      assert.equal(machine.pixels().length, 128 * 64 * 4)
      assert.equal(typeof machine.variables(), 'object')
      machine.loadState(machine.saveState())
      played++
    }
  }
  // Refusing all, or faulting at once, would pass the checks above.
  assert.ok(refused > 100 && finished > 100, JSON.stringify({ refused, played, finished }))
})

test('a cut, damaged or foreign state is refused, and changes nothing', () => {
  const machine = load(cart)
  machine.tick()
  const state = machine.saveState()
  machine.tick()
  const later = machine.saveState()
  for (let at = 0; at < state.length; at++) {
    for (const bad of [state.subarray(0, at), changed(state, at, 16)]) {
      assertRefusal(
        thrownBy(() => machine.loadState(bad)),
        /save state/,
      )
    }
  }
  assert.throws(() => machine.loadState(changed(state, 4, 1)), /format version 3/)
  assert.throws(() => machine.loadState(cart), /not a Koyuki save state/)
  const other = machineOf('', {}, { fileName: 'games/other.yuki.js' }).saveState()
  assert.throws(() => machine.loadState(other), /from another cart, built from other.yuki.js/)
  assert.deepEqual(machine.saveState(), later)
  machine.loadState(changed(state, 20, 0, { resealed: true }))
  assert.equal(machine.frames, 1)
})

test('a changed state with a right checksum is refused, or plays', () => {
  const program = prepare(cart)
  const state = load(program).saveState()
  let [refused, played] = [0, 0]
  for (let at = 12; at < 160; at++) {
    const machine = load(program)
    try {
      machine.loadState(changed(state, at, 255, { resealed: true }))
      machine.tick()
      played++
    } catch (error) {
      if (error instanceof Fault) continue
      assertRefusal(error, /save state/)
      refused++
    }
  }
  assert.ok(refused > 10 && played > 10, JSON.stringify({ refused, played }))
})

test('endless logging fills only a bounded log', () => {
  for (const source of ['for (;;) log()', 'let a = Uint8(1000000)\nfor (;;) log(a, a, a)']) {
    const machine = machineOf(source, { maxSteps: 2e6 }, UNLIMITED)
    assert.equal(thrownBy(() => machine.boot()).kind, 'steps')
    const lines = machine.takeLog()
    assert.ok(lines.length < 600_000 && lines.join('').length < 20e6)
    assert.match(lines.at(-1), /the log is full: \d+ more lines were dropped/)

    let sent = 0
    const noisy = machineOf(source, { maxSteps: 2e6, log: (text) => (sent += text.length + 1) }, UNLIMITED)
    assert.equal(thrownBy(() => noisy.boot()).kind, 'steps')
    assert.ok(sent > 0 && sent < 20e6)
  }
})

test('drawing with huge arguments takes few steps', () => {
  const source = 'function tick() { fillRect(-1e9, -1e9, 2e9, 2e9, 1); drawLine(-2e9, -2e9, 2e9, 2e9, 0) }'
  const machine = machineOf(source, { maxSteps: 100_000 }, { console: '1-bit' })
  machine.tick()
  assert.deepEqual([...machine.pixels().subarray(0, 8)], [0, 0, 0, 255, 255, 255, 255, 255])
})

test('a cart cannot raise its own limits', () => {
  const console = { profile: { name: 'greedy', budgets: { maxSteps: 1e15 } } }
  assert.equal(machineOf('', {}, { console }).maxSteps, 1e7)

  const greedy = prepare(cartOf('let a = Uint32(16000000)\nlet b = Bool(9000000)', UNLIMITED))
  assert.throws(() => load(greedy), /the cart needs \d+ bytes of memory, and maxMemory is 67108864/)
  assert.equal(load(greedy, { maxMemory: Infinity }).get('b[8999999]'), 0)
})
