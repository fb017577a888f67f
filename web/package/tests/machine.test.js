import assert from 'node:assert/strict'
import { test } from 'node:test'
import { check, Fault, load, prepare } from 'koyuki'
import { assertStillWorks, cartOf, extended, machineOf, thrownBy } from './helpers.js'

const CHANNEL_Y = { console: 'channel-y' }

test('buttons go in, and pixels come out', () => {
  const source =
    'let x = Uint7\nsetBackground(0, 0)\nfunction tick() { if (right1()) x++; setPixel(x, 0, 2) }'
  const machine = machineOf(source, {}, CHANNEL_Y)
  machine.setButtons(['right1'])
  machine.tick()
  machine.setButtons([])
  machine.tick()
  assert.deepEqual([machine.frames, machine.get('x'), machine.pixels().length], [2, 1, 128 * 64 * 4])
  assert.deepEqual([...machine.pixels().subarray(0, 8)], [224, 224, 224, 255, 75, 63, 243, 255])
  assert.throws(() => machine.setButtons(['rigth1']), /no button `rigth1`.*right1/)
})

test('a tone has its pitch and its length', () => {
  const machine = machineOf('tone(2, 30)\nfunction tick() {}', {}, CHANNEL_Y)
  const samples = Array.from({ length: 60 }, () => (machine.tick(), [...machine.sound(44_100)])).flat()
  assert.equal(samples.length, 44_100)
  assert.equal(samples.filter((sample, at) => sample < 0 && samples[at - 1] > 0).length, 250)
  assert.equal(samples.indexOf(0), 22_050)
})

test('the seed decides rnd, and persistent bytes outlast a reset', () => {
  const source = 'log(rnd(4294967296))\nsetSaved(1, getSaved(1) + 1)\nfunction tick() {}'
  const machine = machineOf(source, { seed: 7, saved: Uint8Array.of(0, 5) }, CHANNEL_Y)
  machine.boot()
  machine.boot()
  assert.deepEqual(machine.takeLog(), ['50271532', '50271532'])
  assert.equal(machine.saved()[1], 7)
})

test('functions are called by name, and their arguments wrap', () => {
  const machine = machineOf(
    extended(`let base = Uint8
      base = 100
      function add(a = Uint4, b = 0) { return base + a + b }
      function isBig(n) { return n > 9 }
      function first(list) { return list[0] }`),
  )
  assert.equal(machine.call('add', 17, 0.5), 101.5)
  assert.equal(machine.call('isBig', 10), true)
  assert.equal(thrownBy(() => machine.call('add', NaN)).kind, 'not-a-number')
  assert.throws(() => machine.call('nothing'), /no function `nothing`/)
  assert.throws(
    () => machine.call('first'),
    /no function `first` for a host: .*`list` is a number, not an array/,
  )
  assert.throws(() => machine.call('add', '1'), TypeError)
})

test('variables are read and written by path', () => {
  const source =
    'let f = 0.5, grid = Uint2(3), foes = Array({ x: Int4, on: Bool }, 2)\nfunction x() { return foes[1].x }'
  const machine = machineOf(extended(source))
  // The top level must not run later, and undo this.
  machine.set('f', NaN)
  machine.set('grid', [1, 2, 7])
  machine.set('foes[1]', { x: 9, on: true })
  assert.equal(machine.call('x'), -7)
  const foes = [
    { x: 0, on: 0 },
    { x: -7, on: 1 },
  ]
  assert.deepEqual(machine.variables(), { f: NaN, grid: [1, 2, 3], foes })

  assert.throws(() => machine.set('grid', [0, 0, NaN]), /`grid\[2]` cannot hold NaN/)
  assert.throws(() => machine.set('grid', [0]), /3 elements/)
  assert.throws(() => machine.get('foes[2].x'), /no variable/)
  assert.throws(() => machine.get('constructor'), /no variable/)
  assert.deepEqual(machine.get('grid'), [1, 2, 3])
})

test('host functions get values, text, live arrays and callbacks', () => {
  const seen = []
  const host = {
    use(number, flag, text, array, table, callback) {
      seen.push(number, flag, text, [...table], thrownBy(() => table.set(0, 1)).message)
      array.set(1, 300)
      return callback(20)
    },
  }
  const source = `const table = [4, 5]
    let a = Uint8(2), result = 0
    function plus(n) { return n + a[1] }
    result = use(1.5, 1 < 2, 'né', a, table, plus)`
  assert.equal(machineOf(extended(source), { host }).get('result'), 64)
  assert.deepEqual(seen, [1.5, true, 'né', [4, 5], 'the array is read-only'])
})

test('a script reaches only the functions that it is given', () => {
  for (const code of [
    'process.exit()',
    'require(1)',
    'constructor()',
    'eval(1)',
    'globalThis.x = 1',
    'f.call()',
  ]) {
    assert.equal(check(extended(code), { host: ['f'] }).ok, false, code)
  }
  for (const name of ['constructor', 'toString', '__proto__']) {
    const cart = cartOf(`${name}()`, { host: [name] })
    assert.throws(() => load(cart, { host: {} }), new RegExp(`needs the host function \`${name}\``))
  }
})

test('each fault has its kind and line, and the machine runs on', () => {
  const mine = new Error('mine')
  const fail = () => {
    throw mine
  }
  const source = `let a = Uint8(2)
    function notANumber() { a[0] = a[5 + a[0]] }
    function index() { a[2 + a[0]] = 1 }
    function callStack() { callStack() }
    function steps() { for (;;) {} }
    function host() { fail() }
    function fine() { a[1]++ }`
  const machine = machineOf(source, { host: { fail } })
  const kinds = {
    notANumber: 'not-a-number',
    index: 'index',
    callStack: 'call-stack',
    steps: 'steps',
    host: 'host',
  }
  Object.entries(kinds).forEach(([name, kind], at) => {
    const fault = thrownBy(() => machine.call(name))
    assert.ok(fault instanceof Fault)
    assert.deepEqual(
      [fault.kind, fault.file, fault.line, fault.trace[0].name],
      [kind, 'main.yuki.js', at + 2, name],
    )
    assert.equal(fault.cause, kind === 'host' ? mine : undefined)
    machine.call('fine')
    assert.equal(machine.get('a[1]'), at + 1)
  })
  assertStillWorks()
})

test("a fault inside the console's lib has the script's line", () => {
  const machine = machineOf('function tick() {\n  setSaved(99, 1)\n}', {}, CHANNEL_Y)
  const { kind, line } = thrownBy(() => machine.tick())
  assert.deepEqual([kind, line, machine.frames], ['index', 2, 0])
})

test('the step limit is on by default, and callbacks share it', () => {
  const counting = 'let n = Uint32\nfunction spin() { for (;;) n++ }'
  for (const [options, limit] of [
    [{}, 1e7],
    [{ maxSteps: 50 }, 50],
  ]) {
    const machine = machineOf(counting, options)
    assert.match(thrownBy(() => machine.call('spin')).message, new RegExp(`limit of ${limit} steps`))
    assert.ok(Math.abs(machine.get('n') - limit) <= 1)
  }
  const host = { run: (callback) => callback() }
  const machine = machineOf('function idle() {}\nfor (;;) run(idle)', { host, maxSteps: 1000 })
  assert.equal(thrownBy(() => machine.boot()).kind, 'steps')
})

test('endless recursion through the host is a fault', () => {
  const machine = machineOf('function again() { run(again) }', { host: { run: (callback) => callback() } })
  assert.equal(thrownBy(() => machine.call('again')).kind, 'call-stack')
})

test('a state restores everything, in any machine of its cart', () => {
  const program = prepare(cartOf('let n = Uint7\nfunction tick() { setPixel(n = rnd(99), 1, 0) }', CHANNEL_Y))
  const [first, second] = [load(program, { seed: 3 }), load(program)]
  first.tick()
  second.loadState(first.saveState())
  for (const machine of [first, second]) for (let frame = 0; frame < 5; frame++) machine.tick()
  assert.equal(second.frames, 6)
  assert.deepEqual(second.saveState(), first.saveState())
  assert.deepEqual(second.pixels(), first.pixels())
  assert.notDeepEqual(load(program).pixels(), first.pixels())
})

test('wrong options are named', () => {
  const cart = cartOf('')
  assert.throws(() => load(cart, { maxStep: 5 }), /no machine option `maxStep`/)
  assert.throws(() => load(cart, { maxSteps: NaN }).boot(), /maxSteps/)
  assert.throws(() => load('let n = Uint8'), /a cart must be bytes, not string/)
  assert.throws(() => load(null), /a cart must be bytes, not null/)
})

test('a fault that the script raises has its kind, its message and its line', () => {
  for (const [source, kind, message] of [
    ["throw 'no lives'", 'throw', /^no lives \(/],
    ['let n = 1; n++; throw new Error(`é ${n}`)', 'throw', /^Error: é 2 \(/],
    ['const all = []; for (;;) all.push({ all })', 'memory', /heap/],
  ]) {
    const machine = machineOf(`'use koyuki'\n${source}`)
    const fault = thrownBy(() => machine.boot())
    assert.deepEqual([fault.kind, fault.line], [kind, 2])
    assert.match(fault.message, message)
    assert.ok(fault.trace.every(({ name }) => !name?.startsWith('$fault')))
    assert.ok(Object.keys(machine.variables()).every((name) => !name.startsWith('$')))
  }
})
