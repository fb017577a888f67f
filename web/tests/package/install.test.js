import assert from 'node:assert/strict'
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { cartOf, folderWith, inCheckout, node, readText, tool, WITH_TOOLS } from './helpers.js'

const PACKAGE = join('node_modules', 'koyuki')

test('it installs alone, with no script', () => {
  assert.deepEqual(
    readdirSync('node_modules').filter((name) => !name.startsWith('.')),
    ['koyuki'],
  )
  assert.equal(JSON.parse(readFileSync(join(PACKAGE, 'package.json'))).scripts, undefined)
})

test('require and import give the same things', async () => {
  const script = `import * as imported from 'koyuki'
    import { Fault } from 'koyuki/runtime'
    import { createRequire } from 'node:module'
    const required = createRequire(import.meta.url)('koyuki')
    const names = Object.keys(required).filter((name) => imported[name] === required[name])
    console.log(names.sort().join(' '), Fault === required.Fault)`
  assert.equal(
    node(['main.mjs'], folderWith({ 'main.mjs': script })),
    'Fault Machine ScriptArray build check compile decodeText defaultCompileOptions describeConsole load prepare true\n',
  )
})

test("the compiler's wasm is at most 600 KB gzipped", (t) => {
  const gzipped = (name) => gzipSync(readFileSync(join(PACKAGE, 'node', `${name}.wasm`))).length
  t.diagnostic(`gzipped bytes: compiler ${gzipped('compiler')}, runtime ${gzipped('runtime')}`)
  assert.ok(gzipped('compiler') <= 600_000)
})

test('a program that only plays carts does not load the compiler', () => {
  const script = `const { load } = require(process.argv[2])
    load(require('node:fs').readFileSync('game.cart'), { log: console.log }).boot()`
  const folder = folderWith({ 'main.js': script, 'game.cart': cartOf('log(6 * 7)') })
  cpSync(PACKAGE, join(folder, PACKAGE), { recursive: true })
  rmSync(join(folder, PACKAGE, 'node', 'compiler.wasm'))
  for (const entry of ['koyuki', 'koyuki/runtime']) assert.equal(node(['main.js', entry], folder), '42\n')
})

test('10,000 compiles do not grow memory', (t) => {
  // Optimised JavaScript lives on the heap too, and comes and goes by hundreds of kilobytes.
  const [before, after] = JSON.parse(node(['--expose-gc', '--no-opt', join('tests', 'compile-often.js')]))
  t.diagnostic(`bytes before ${JSON.stringify(before)}, after ${JSON.stringify(after)}`)
  assert.deepEqual([after.instances, after.wasm], [1, before.wasm])
  assert.ok(after.heap - before.heap < 100_000)
})

for (const [module, moduleResolution, extension] of [
  ['node16', 'node16', 'cts'],
  ['node16', 'node16', 'mts'],
  ['esnext', 'bundler', 'ts'],
]) {
  test(`tsc accepts the typed example as .${extension}, with ${moduleResolution}`, () => {
    // With neither the browser's types nor Node's.
    const compilerOptions = {
      module,
      moduleResolution,
      strict: true,
      noEmit: true,
      lib: ['es2022'],
      types: [],
    }
    const folder = folderWith({
      'tsconfig.json': JSON.stringify({ compilerOptions: { ...compilerOptions, target: 'es2022' } }),
      [`typed.${extension}`]: readFileSync(join('tests', 'typed.ts')),
    })
    assert.equal(node([tool.resolve('typescript/bin/tsc')], folder), '')
  })
}

test('the example host runs', () => {
  const folder = folderWith()
  cpSync(inCheckout('examples', 'node-host'), folder, { recursive: true })
  assert.equal(
    node(['host.mjs'], folder),
    '20 °C: heater on\n23 °C: heater off\n21 °C: heater off\n18 °C: heater on\nswitched 3 times\n',
  )
})

for (const page of ['node.md', 'from-yuki-js.md']) {
  test(`the examples in ${page} print what they say`, () => {
    const blocks = [...readText('docs', page).matchAll(/^```js\n([^]*?)^```/gm)].map((match) => match[1])
    const runnable = blocks.filter((code) => code.includes('// → '))
    assert.ok(runnable.length > 0)
    for (const code of runnable) {
      const file = code.includes('require(') ? 'main.cjs' : 'main.mjs'
      const expected = [...code.matchAll(/\/\/ → (.*\n)/g)].map((match) => match[1]).join('')
      assert.equal(node([file], folderWith({ [file]: code }), WITH_TOOLS), expected)
    }
  })
}
