// Recursion goes as deep as the cart allows, wherever JavaScript's own stack is large enough.

import assert from 'node:assert/strict'
import { once } from 'node:events'
import { test } from 'node:test'
import { Worker } from 'node:worker_threads'
import { load } from 'koyuki'
import { cartOf, extended, thrownBy } from './helpers.js'

const each = (line) => Array.from({ length: 200 }, (_, index) => line(index)).join('\n')
const ADD = each((index) => `t += g${index}`)

/** Each call adds 40,000, and 200 globals are in use on both sides of the next. */
const cart = cartOf(
  extended(`${each((index) => `let g${index} = ${index}.5`)}
    let n = Uint32, t = 0
    function f() { ${ADD}; if (n > 0) { n--; f() } ${ADD} }
    export function sum(depth) { t = 0; n = depth - 1; f(); return t }`),
  { memorySize: 1_000_000, maxProgramSize: 60_000 },
)

test("a recursive function's globals take little of JavaScript's stack, and its end is a fault", () => {
  const machine = load(cart)
  assert.equal(machine.call('sum', 2500), 40_000 * 2500)
  assert.equal(thrownBy(() => machine.call('sum', 200_000)).kind, 'call-stack')
  assert.equal(machine.call('sum', 3), 40_000 * 3)
})

test('a worker with a larger stack goes as deep as the desktop', async () => {
  const code = `const { parentPort, workerData: { cart, url } } = require('node:worker_threads')
    import(url).then(({ load }) => parentPort.postMessage(load(cart).call('sum', 20001)))`
  const workerData = { cart, url: import.meta.resolve('koyuki') }
  const worker = new Worker(code, { eval: true, workerData, resourceLimits: { stackSizeMb: 64 } })
  assert.deepEqual(await once(worker, 'message'), [800_040_000])
})
