// The values and the heap of a 'use koyuki' script.

import assert from 'node:assert/strict'
import { test } from 'node:test'
import { build, check, load } from 'koyuki'
import { machineOf, readText } from './helpers.js'

const VALUES = readText('cli', 'tests', 'fixtures', 'values.yuki.js')
const ROOM = { memorySize: 4096, maxProgramSize: 9999 }

function played() {
  const machine = machineOf(VALUES, {}, ROOM)
  machine.tick()
  machine.tick()
  return machine
}

test('variables are the values that JavaScript has', () => {
  const at = [1, 2.5]
  assert.deepEqual(played().variables(), {
    names: ['a', 'bee', 7],
    player: { x: 6, alive: false, home: { y: -4 } },
    lives: 1,
    state: 'play',
    scene: '[Function: play]',
    target: { y: -4 },
    nothing: undefined,
    either: 'é',
    text: '雪2雪1',
    lit: true,
    grid: [0, 9],
    foes: [
      { name: 'bat0', at },
      { name: 'bat1', at },
    ],
    ages: { 1: true, 2: true, bat0: 1, bat1: 2 },
    byName: new Map([['bat1', at]]),
    seen: new Set([2, 'play', 1]),
    ring: { next: '[Circular]' },
    sparse: [NaN, undefined, undefined, 'bee'],
    doors: ['shut', 'open'],
  })
})

test('only a fixed number can be set, and a state brings the heap back', () => {
  const machine = played()
  const [state, before] = [machine.saveState(), machine.variables()]
  for (const path of ['state', 'player.alive', 'foes[0].name']) {
    assert.throws(() => machine.set(path, 1), { name: 'TypeError', message: /cannot be set/ })
  }
  assert.throws(() => machine.set('player.x', 'far'), TypeError)
  assert.throws(() => machine.set('foes[9]', 1), RangeError)
  machine.set('player.x', 100)
  machine.set('grid', [1, 2])
  machine.tick()
  assert.deepEqual(['player.x', 'grid', 'foes[2].name'].map(machine.get, machine), [103, [1, 9], 'bat2'])
  machine.loadState(state)
  assert.deepEqual(machine.variables(), before)
})

test('the report says which lines need the heap, and an option or a profile forbids them', () => {
  const source = "'use koyuki'\nconst list = []\nlist.push(1)"
  const { report } = check(source, { console: 'bare' })
  assert.deepEqual([report.worstCaseProved, report.heap.lines.map((it) => it.line)], [false, [2, 3]])
  for (const options of [
    { console: 'bare', heap: false },
    { console: { profile: { name: 'a', heap: false } } },
  ]) {
    const errors = check(source, options).diagnostics.map(({ code, line }) => [code, line])
    assert.deepEqual(errors, [
      ['needs-heap', 2],
      ['needs-heap', 3],
    ])
    assert.equal(check("'use koyuki'\nconst a = { x: 1 }\na.x++", options).report.worstCaseProved, true)
  }
})

test('Math.random follows the seed on a console with no rnd', () => {
  const first = (console, seed) => {
    const source = "'use koyuki'\nexport const roll = () => Math.random()\nfunction tick() {}"
    return load(build(source, { console }).cart, { seed }).call('roll')
  }
  assert.equal(first('bare', 7), first('channel-y', 7))
  assert.notEqual(first('bare', 7), first('bare', 0))
})
