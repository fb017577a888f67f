// The results that yuki-js gave, through the drop-in and through our own API.

import assert from 'node:assert/strict'
import { test } from 'node:test'
import { build, compile, Fault, load } from 'koyuki'
import { generate, parseScript, readText, thrownBy } from './helpers.js'

const cases = (name) => readText('tests', 'conformance', `${name}.jsonl`).trim().split('\n').map(JSON.parse)

// The lib hands out `$` before the top level runs, so that it can be read after a fault.
const LIB = `
  $seen.variables = () => $.$
  function log(...values) { $seen.log.push(values.map(String).join(' ')) }`

const FAULTS = {
  'Expected a number': 'not-a-number',
  'Max call stack exceeded': 'call-stack',
  'Index out of range': 'index',
}

function throughDropIn(program, options) {
  const { main, memoryUsed, programSize } = compile(program, { ...options, lib: parseScript(LIB) })
  const seen = { log: [] }
  let fault = null
  try {
    new Function('$seen', generate(main))(seen)
  } catch (error) {
    fault = FAULTS[error.message] ?? error
  }
  return { memoryUsed, programSize, variables: seen.variables(), log: seen.log, fault }
}

function buildCase(source, { requiredSubroutines, ...budgets }) {
  return build(source, { console: 'bare', required: requiredSubroutines, ...budgets })
}

function throughApi(source, options) {
  const { cart, memoryUsed, programSize } = buildCase(source, options)
  const machine = load(cart)
  let fault = null
  try {
    machine.boot()
  } catch (error) {
    fault = error instanceof Fault ? error.kind : error
  }
  return { memoryUsed, programSize, variables: machine.variables(), log: machine.takeLog(), fault }
}

const WAYS = {
  'the drop-in': (source, options) => throughDropIn(parseScript(source, { loc: true }), options),
  'our own API': throughApi,
}

for (const [file, count] of Object.entries({ edges: 50, random: 600 })) {
  for (const [way, run] of Object.entries(WAYS)) {
    test(`the ${count} cases of ${file} run through ${way}`, () => {
      assert.equal(cases(file).length, count)
      for (const { name, source, options, expect } of cases(file)) {
        const found = run(source, options)
        // There yuki-js's size is NaN.
        if (expect.programSize === null) found.programSize = null
        assert.deepEqual({ name, ...found }, { name, ...expect })
      }
    })
  }
}

test('the drop-in takes source text in place of a tree', () => {
  for (const { source, options } of cases('edges')) {
    assert.deepEqual(throughDropIn(source, options), WAYS['the drop-in'](source, options), source)
  }
})

test("the 75 rejects get yuki-js's messages", () => {
  assert.equal(cases('rejects').length, 75)
  for (const { source, options, expect } of cases('rejects')) {
    const messageFor = (program) => thrownBy(() => compile(program, { ...options, lib: LIB })).message
    assert.equal(buildCase(source, options).ok, false, source)
    // Esprima words a syntax error, and gives no tree.
    const syntaxLine = /^Line (\d+)/.exec(expect.error)?.[1]
    if (syntaxLine) {
      assert.match(messageFor(source), new RegExp(` at line ${syntaxLine}, `))
      continue
    }
    assert.equal(messageFor(source), expect.error)
    assert.equal(messageFor(parseScript(source, { loc: true })), expect.error)
    assert.equal(messageFor(parseScript(source)), expect.error.replace(/ at line.*/, ''))
  }
})
