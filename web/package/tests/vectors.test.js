// Holds the TypeScript console to the vectors of the Rust one. tests/tests/console_vectors.rs describes them.

import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Fault, load } from 'koyuki'
import { cartOf, crc32, readText } from './helpers.js'

const hex = (bytes) => Buffer.from(bytes).toString('hex')
const bytes = (text = '') => Buffer.from(text, 'hex')
const rgb = (machine) => machine.pixels().filter((_, at) => at % 4 < 3)

const ACTIONS = {
  boot: (machine) => machine.boot(),
  tick: (machine, { times = 1 }) => Array.from({ length: times }, () => machine.tick()),
  load: (machine, { state }) => machine.loadState(bytes(state)),
}

const OBSERVERS = {
  frames: (machine) => machine.frames,
  tone: (machine) => machine.tone,
  samples: (machine, { sampleRate }) => Array.from(machine.sound(sampleRate), (sample) => sample * 32768),
  pixels: (machine) => hex(rgb(machine)).match(/.{6}/g) ?? [],
  screenCrc32: (machine) => crc32(rgb(machine)),
  saved: (machine) => hex(machine.saved()),
  log: (machine) => machine.takeLog(),
  variables: (machine) => machine.variables(),
  state: (machine) => hex(machine.saveState()),
  changed: (machine, vector, result) => result,
}

/** As Rust shows it. */
const describe = (error) =>
  error instanceof Fault
    ? `${error.kind}: ${error.message.replace('(main.yuki.js:', '(line ')}`
    : error.message

for (const vector of JSON.parse(readText('tests', 'console-vectors.json'))) {
  test(vector.about, () => {
    const { source, console, profile, lib, seed, maxSteps } = vector
    const options = { console: console ?? { profile, lib: lib?.join('\n') }, fileName: 'main.yuki.js' }
    const cart = source ? cartOf(source.join('\n'), options) : bytes(vector.cart)
    const machine = load(cart, { seed, maxSteps, saved: bytes(vector.saved) })
    for (const [index, step] of vector.steps.entries()) {
      const found = {}
      let result
      if (step.buttons) machine.setButtons(step.buttons)
      try {
        result = ACTIONS[step.do](machine, step)
      } catch (error) {
        found.error = describe(error)
      }
      for (const what of Object.keys(step.expect ?? {}).filter((what) => what !== 'error'))
        found[what] = OBSERVERS[what](machine, vector, result)
      assert.deepEqual({ step: index, ...found }, { step: index, ...step.expect })
    }
  })
}
