import assert from 'node:assert/strict'
import { SourceMap } from 'node:module'
import { test } from 'node:test'
import { build, check, describeConsole, load } from 'koyuki'
import { cartOf, extended, thrownBy } from './helpers.js'

const BARE = { console: 'bare' }

test('diagnostics are data, and all are given', () => {
  const source = 'let score = Uint8\nscroe = 1\nmissing()'
  const { ok, diagnostics, rendered, memoryUsed } = check(source, { ...BARE, fileName: 'game.yuki.js' })
  assert.deepEqual([ok, memoryUsed, diagnostics.length], [false, null, 2])
  const { message, ...rest } = diagnostics[0]
  assert.match(message, /scroe/)
  assert.deepEqual(rest, {
    severity: 'error',
    code: 'unknown-name',
    hint: 'did you mean `score`?',
    file: 'game.yuki.js',
    line: 2,
    column: 1,
    endLine: 2,
    endColumn: 6,
  })
  assert.match(rendered, /game\.yuki\.js:2:1[^]*scroe = 1/)
  assert.equal(build(source, BARE).cart, null)
})

test('sizes are known even over budget', () => {
  const result = check('const big = 1e9\nlet a = Uint3(9)', {
    ...BARE,
    memorySize: 3,
    maxProgramSize: Infinity,
  })
  assert.equal(result.ok, false)
  assert.equal(result.diagnostics[0].code, 'memory-budget')
  assert.deepEqual([result.memoryUsed, result.profile.budgets.memorySize], [4, 3])
  const [{ name, type, bits }] = result.report.variables
  assert.deepEqual([name, type, bits], ['a[9]', 'Uint3', 27])
  assert.equal(result.report.constants[0].value, 1e9)
  assert.equal(check('const big = 1e999', BARE).report.constants[0].value, Infinity)
})

test('the console is the option, the comment, bare with a host, or channel-y', () => {
  const consoleOf = (source, options) => check(source, options).profile.name
  assert.equal(consoleOf('// @console 1-bit', BARE), 'bare')
  assert.equal(consoleOf('// @console 1-bit'), '1-bit')
  assert.equal(consoleOf('', { host: [] }), 'bare')
  assert.equal(consoleOf(''), 'channel-y')
  assert.throws(() => check('', { console: 'nes' }), /no console `nes`/)
  const [{ code, line, column }] = check('\n// @console nes').diagnostics
  assert.deepEqual([code, line, column], ['console', 2, 13])
})

test('a script with host functions cannot pick a console of its own', () => {
  const source = '// @console channel-y\nfunction tick() { setPixel(0, 0, 0) }'
  assert.equal(check(source, { host: {} }).diagnostics[0].code, 'unknown-name')
})

test('a custom console is a profile and a lib', () => {
  const profile = { name: 'dot', screen: { width: 2, height: 1, palettes: [['#000000', '#ff8000']] } }
  const options = {
    console: { profile, lib: '/** Lights a dot. */\nfunction light(x = Uint8) { $video[x] = 1 }' },
  }
  const machine = load(cartOf('light(1)', options))
  machine.boot()
  assert.deepEqual([...machine.pixels()], [0, 0, 0, 255, 255, 128, 0, 255])
  assert.deepEqual(describeConsole('', options).functions[0], {
    name: 'light',
    params: [{ name: 'x', type: 'Uint8' }],
    doc: 'Lights a dot.',
  })
  const wide = { profile: { name: 'wide', screen: { width: 1e6 } } }
  assert.throws(() => check('', { console: wide }), /screen\.width/)
})

test('imports reach only the files that are given', () => {
  const importing = (path) => extended(`import { k } from '${path}'\nlog(k)`)
  const options = {
    ...BARE,
    fileName: 'src/main.yuki.js',
    files: { 'k.yuki.js': extended('export const k = 7') },
  }
  const machine = load(cartOf(importing('../k.yuki.js'), options))
  machine.boot()
  assert.deepEqual(machine.takeLog(), ['7'])
  assert.match(
    check(importing('../package.json'), options).rendered,
    /no file `package.json` among those given/,
  )
})

test("the source map places a stripped cart's fault", () => {
  const { cart, sourceMap } = build('let n = Uint8\n\nn = 1 / n', { ...BARE, strip: true })
  const { line, trace } = thrownBy(() => load(cart).boot())
  assert.equal(line, undefined)
  const { originalSource, originalLine } = new SourceMap(sourceMap).findEntry(0, trace[0].address)
  assert.deepEqual([originalSource, originalLine + 1], ['main.yuki.js', 3])
})

test('files as people save them give the same result', () => {
  const source = '// @console bare\n// café\nlet n = Uint8\nn = m\n'
  const { diagnostics } = check(source)
  assert.deepEqual([diagnostics.length, diagnostics[0].line, diagnostics[0].column], [1, 4, 5])
  for (const variant of [
    `\ufeff${source}`,
    source.replaceAll('\n', '\r'),
    source.replace('n = m', 'n\u00a0= m'),
    source.replace('é', '\ud800'),
    Buffer.from(`\ufeff${source.replaceAll('\n', '\r\n')}`),
    Buffer.from(`\ufeff${source}`, 'utf16le'),
    Buffer.from(source, 'latin1'),
    new TextEncoder().encode(source).buffer,
  ]) {
    assert.deepEqual(check(variant).diagnostics, diagnostics)
  }
  assert.throws(() => check(cartOf('')), /this is a Koyuki cart, not a program's source/)
})

test('wrong options are named', () => {
  for (const [options, message] of [
    [{ memory: 1 }, /no build option `memory`/],
    [{ memorySize: '64' }, /memorySize must be a whole number, 0 or more, not "64"/],
    [{ console: {} }, /\{ profile, lib \}/],
    [{ required: 'tick' }, /required must be a list of names/],
    [{ host: [1] }, /host must be a list of names/],
  ]) {
    assert.throws(() => check('', options), message)
  }
  assert.throws(() => check(5), /a source must be a string/)
})
