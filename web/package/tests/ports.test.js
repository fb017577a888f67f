// Stored carts outlive new ports and new hardware, as in console/src/ports/tests.rs.

import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { describeConsole, load, prepare } from 'koyuki'
import { cartOf, crc32, inCheckout, readText, tool } from './helpers.js'

const fixture = (name) => readFileSync(inCheckout('cli', 'tests', 'fixtures', 'v1', name))

const LIB = `let $probe = Uint8
  function count() { return ++$probe }`

/** A program whose cart names the port `$probe`, as one of a later release would. */
function probing(source) {
  const program = prepare(cartOf(source, { console: { profile: { name: 'probed' }, lib: LIB } }))
  // The record of the lib's variable becomes one of an array. Its kind, index and length come before its text.
  const cart = Buffer.from(program.cart)
  cart[cart.indexOf('$probe') - 5] = 2
  cart.writeUInt32LE(crc32(cart.subarray(12)), 8)
  return { ...program, cart }
}

test('a cart that names a port which this console lacks is refused by that name', () => {
  assert.throws(() => load(probing('count()').cart), /no port `\$probe`; the cart needs a later release/)
})

test('a console that has the port finds it by its name, and does without it in an older cart', async () => {
  const contents = "export * from './ports.ts'; export { PORTS } from './constants.ts'"
  const stdin = { contents, resolveDir: inCheckout('web', 'player', 'console') }
  const { outputFiles } = await tool('esbuild').build({ stdin, bundle: true, format: 'esm', write: false })
  const { findPorts, PORTS } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`)
  PORTS.probe = '$probe'
  const found = ({ cart, profile }) => Object.fromEntries(findPorts(cart, profile))
  const fixed = { video: 0, rowPalette: 1, buttons: 2, random: 3, tone: 4, toneTicks: 5, saved: 6 }
  assert.deepEqual(found(probing('count()')), { ...fixed, probe: 7 })
  assert.deepEqual(found(prepare(fixture('walker.cart'))), fixed)
})

test("a state keeps a named port's value through an edit, and not as one of the program's variables", () => {
  const before = load(probing('let n = Uint8\nfunction tick() { n++; count() }'))
  before.tick()
  const state = before.saveState()
  assert.ok(Buffer.from(state).includes('@@$probe'))
  const after = load(probing('let n = Uint8\nfunction tick() { log(n, count()) }'))
  assert.deepEqual(after.loadState(state), [])
  after.tick()
  assert.deepEqual([after.takeLog(), after.variables()], [['1 2'], { n: 1 }])
})

test('a stored cart plays on a built-in console that has grown', () => {
  const program = prepare(fixture('walker.cart'))
  const buttons = [...program.profile.buttons, ...describeConsole('', { console: '1-bit' }).profile.buttons]
  const profile = { ...program.profile, buttons, persistentBytes: 256 }
  const machine = load({ ...program, profile })
  machine.loadState(fixture('walker.state'))
  const changes = `${fixture('walker.input')}`.split('\n').filter((line) => /^\d/.test(line))
  while (machine.frames < 40) {
    const held = changes.findLast((line) => parseInt(line) <= machine.frames) ?? ''
    machine.setButtons([...held.split(' ').slice(1), 'right'])
    machine.tick()
  }
  const expected = JSON.parse(readText('cli', 'tests', 'fixtures', 'v1', 'expected.json'))
  assert.deepEqual(machine.variables(), expected['walker.cart --input walker.input'].variables)

  const bare = prepare(cartOf('let n = Uint8(3)\nn[0] = 4\nlog(n)'))
  const script = load({ ...bare, profile: { ...profile, name: 'bare' } }, { seed: 1, saved: [9] })
  script.boot()
  assert.deepEqual([script.takeLog(), [...script.saved()]], [['4,0,0'], []])
  assert.deepEqual([...script.pixels().slice(-4)], [0xff, 0x31, 0x53, 0xff])
})
