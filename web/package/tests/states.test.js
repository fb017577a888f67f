// A save state outlives the compiler and an edit, as on the desktop, whose fixtures these are.

import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { build, load } from 'koyuki'
import { cartOf, crc32, extended, folderWith, inCheckout, readText } from './helpers.js'

const FIXTURES = inCheckout('cli', 'tests', 'fixtures', 'states')
const files = Object.fromEntries(
  readdirSync(FIXTURES).map((name) => [name, readFileSync(join(FIXTURES, name))]),
)
const sources = Object.fromEntries(Object.entries(files).filter(([name]) => /\.(js|json)$/.test(name)))
const expected = JSON.parse(files['expected.json'])

function built(game, options) {
  const fileName = `${game}.yuki.js`
  return build(files[fileName], { fileName, files: sources, ...options }).cart
}

/** Holds a cart to what the first release gave, but for the variables that the cart lacks. */
function assertGoesOn(game, cart, state, lacks = []) {
  const machine = load(cart)
  machine.loadState(files[state])
  for (let tick = 0; tick < 60; tick++) machine.tick()
  const screenCrc32 = crc32(machine.pixels().filter((_, at) => at % 4 < 3))
  const kept = Object.entries(expected[game].variables).filter(([name]) => !lacks.includes(name))
  const found = { frames: machine.frames, screenCrc32, variables: machine.variables() }
  assert.deepEqual(found, { ...expected[game], variables: Object.fromEntries(kept) }, state)
}

for (const game of Object.keys(expected)) {
  test(`each state of ${game} loads into its source, however that is compiled`, () => {
    const all = Object.keys(expected[game].variables)
    const states = Object.keys(files).filter((name) => name.startsWith(game) && name.endsWith('.state'))
    assert.ok(states.length >= 2)
    for (const state of states) {
      assertGoesOn(game, built(game), state)
      assertGoesOn(game, built(game, { debug: true }), state)
      assertGoesOn(game, built(game, { debug: true, strip: true }), state, all)
      assertGoesOn(game, files[`${game}.moved.cart`], state, ['idle'])
      if (game === 'kinds') assertGoesOn(game, files['kinds.moved-stripped.cart'], state, all)
    }
  })
}

test('a state of the first release is refused by a program that it cannot be of', () => {
  const loadInto = (source, fileName) => () =>
    load(build(source, { fileName }).cart).loadState(files['walker.desktop.state'])
  const other = `${files['walker.yuki.js']}`.replace('31', '33')
  assert.throws(loadInto(other, 'other.yuki.js'), /built from walker.yuki.js; if this is the same source/)
  assert.throws(loadInto(`let more = Uint32\n${other}`, 'walker.yuki.js'), /from another cart/)
  assert.throws(loadInto('let x = Uint8\nfunction tick() {}', 'walker.yuki.js'), /from another cart/)
})

test('the package and the desktop write the same bytes', () => {
  for (const name of ['kinds.release.cart', 'kinds.moved.cart', 'kinds.moved-stripped.cart']) {
    const out = join(folderWith(), 'out.state')
    const args = ['run', name, '--headless', '--load-state', 'kinds.npm.state', '--save-state', out]
    execFileSync(process.env.KOYUKI, args, { cwd: FIXTURES })
    const machine = load(files[name])
    machine.loadState(files['kinds.npm.state'])
    assert.deepEqual(machine.saveState(), new Uint8Array(readFileSync(out)), name)
  }
})

/** The cart with `_heap` as `$heap`, a name that only the compiler may give. */
function withHeap(bytes) {
  const cart = Buffer.from(bytes)
  if (cart.includes('_heap')) cart.write('$', cart.indexOf('_heap'))
  cart.writeUInt32LE(crc32(cart.subarray(12)), 8)
  return cart
}

for (const edit of JSON.parse(readText('cli', 'tests', 'fixtures', 'edits.json'))) {
  test(`a state after an edit: ${edit.about}`, () => {
    const [before, after] = ['before', 'after'].map((side) => {
      const [fileName, strip] = [edit[`${side}Name`] ?? 'game.yuki.js', [side, 'both'].includes(edit.strip)]
      return load(withHeap(cartOf(extended(edit[side]), { fileName, strip })))
    })
    for (let tick = 0; tick < 3; tick++) before.tick()
    if (edit.refused) {
      const memory = after.snapshot()
      const isReason = (error) => `${error.kind} ${error.message}`.includes(edit.refused)
      assert.throws(() => after.loadState(before.saveState()), isReason)
      assert.deepEqual([after.snapshot(), after.frames], [memory, 0])
      return
    }
    const changed = after.loadState(before.saveState()).join(', ')
    after.tick()
    assert.deepEqual([after.takeLog(), changed, after.frames], [[edit.log], edit.changed, 4])
  })
}

test('a source whose results were corrected keeps its states', () => {
  const read = (name) => readFileSync(inCheckout('cli', 'tests', 'fixtures', 'corrected', name))
  for (const [name, { variables }] of Object.entries(JSON.parse(read('expected.json')))) {
    const fileName = `${name}.yuki.js`
    const machine = load(build(read(fileName), { fileName, console: 'bare' }).cart)
    machine.loadState(read(`${name}.state`))
    machine.tick()
    assert.deepEqual(machine.variables(), variables, name)
  }
})
