import assert from 'node:assert/strict'
import { join } from 'node:path'
import { test } from 'node:test'
import { runInNewContext } from 'node:vm'
import { compile, defaultCompileOptions } from 'koyuki'
import { extended, generate, parseScript, thrownBy, tool, UNLIMITED } from './helpers.js'

const yuki = process.env.YUKI_JS && tool(join(process.env.YUKI_JS))

/** Runs a game in a realm with nothing in it, and gives what its lib put in `$out`. */
function run(source, lib, options, using = compile) {
  const { main } = using(parseScript(source, { loc: true }), { lib: parseScript(lib), ...options })
  const $seen = []
  runInNewContext(generate(main), { $seen })
  return structuredClone($seen)
}

const SEE = 'function see(...values) { $seen.push(...values) }\n'

/** A name, a game, its lib, and what that sees. With YUKI_JS set, yuki-js is held to the same. */
const LIBS = [
  [
    'runs first, and can call a subroutine before the top level',
    'let n = Uint8\nfunction tick() { n += 2 }\nn *= 10\nsee(n)',
    'tick(); see($.n)',
    [2, 20],
  ],
  [
    'sees the consts',
    'const a = -2.5\nconst on = true\nconst t = [1, -2]',
    'see(a, on, t, Object.isFrozen(t))',
    [-2.5, 1, [1, -2], true],
  ],
  [
    'writes variables, which wrap',
    'let n = Int4\nlet a = Uint3(2)\nsee(n, a[1])',
    '$.n = 9.9; $.a[1] = -1; $.a[0] = true; see($.n, $.a.length, $.$)',
    [-7, 2, { n: -7, a: [1, 7] }, -7, 7],
  ],
  [
    'gets a plain copy',
    'let a = Uint8(1)',
    'const copy = $.$; copy.a[0] = 5; see($.a[0], Array.isArray(copy.a))',
    [0, true],
  ],
  [
    'cannot store what is no number',
    'let n = Uint8',
    "for (const bad of [NaN, 1 / 0, '1', undefined, null]) try { $.n = bad } catch (e) { see(e.message) }",
    Array(5).fill('Expected a number'),
  ],
  [
    'has the helpers',
    '',
    'see(size([1, 2]), $toUnsigned(-1, 5), $toUnsigned(-1, 32), $toSigned(200, 8), $toSigned(true, 2), $maxValue(4))',
    [2, 31, 4294967295, -56, 1, 16],
  ],
  [
    'gives numbers, booleans and nothing',
    'see(half() * 3, yes() === true, yes() + 1, nothing(), nan() !== nan(), 1 / zero())',
    `function half() { return 0.5 } function yes() { return true } function nothing() {}
     function nan() { return NaN } function zero() { return -0 }`,
    [1.5, true, 2, undefined, true, -Infinity],
  ],
  [
    'is handed live arrays',
    'const t = [3, 4]\nlet a = Uint4(2)\nfill(a, t)\nsee(a[0], a[1])',
    'function fill(to, from) { see(to === $.a, from === t); for (let i = 0; i < size(to); i++) to[i] = from[i] * 5 }',
    [true, true, 15, 4],
  ],
  [
    'is handed subroutines, and calls back in',
    'let n = Uint8\nfunction step() { n++ }\ntwice(step)\nsee(n)',
    'function twice(f) { see(f === step); f(); f() }',
    [true, 2],
  ],
  [
    'changes a variable in the middle of an expression and of a loop',
    'let n = Uint8\nlet i = Uint8\nn = 1\nsee(n + bump() + n)\nfor (i = 0; i < 3; i++) { skip(); see(i) }',
    'function bump() { $.n = 100; return 0 } function skip() { $.i = 250 }',
    [101, 250],
  ],
  [
    'throws through the game, which keeps what it stored',
    'let n = Uint8\nfunction tick() { n++; fail(); n = 99 }',
    `const $mine = {}
     function fail() { throw $mine }
     for (const _ of [1, 2]) try { tick() } catch (error) { see(error === $mine, $.n) }`,
    [true, 1, true, 2],
  ],
  [
    "catches the game's fault inside a call from the game",
    'let n = Uint8\nfunction bad() { n = 7; n = 0 / 0 }\nattempt(bad)\nsee(n + 1)',
    'function attempt(f) { try { f() } catch (error) { see(error.message) } }',
    ['Expected a number', 8],
  ],
  [
    'recurses through the game, a hundred deep',
    'let n = Uint8\nfunction down() { if (++n < 100) again() }\ndown()\nsee(n)',
    'function again() { down() }',
    [100],
  ],
  [
    'replaces one of its own functions',
    'see(pick())\nswap()\nsee(pick())',
    'function pick() { return 1 } function swap() { pick = () => 2 }',
    [1, 2],
  ],
  [
    'has a function that a variable hides',
    'let score = Uint8\nscore = 3\nsee(score)',
    'function score() { return 9 } see(score())',
    [9, 3],
  ],
  [
    'takes names that the runtime uses',
    'const WebAssembly = 1\nlet exports = Uint8\nfunction start() { exports = WebAssembly }\nstart()\nsee(exports)',
    'const Uint32Array = 0, JSON = 0, game = 0, scope = 0',
    [1],
  ],
]

for (const [name, game, lib, expected] of LIBS) {
  test(`a lib ${name}`, () => {
    assert.deepEqual(run(game, SEE + lib), expected)
    if (yuki) assert.deepEqual(run(game, SEE + lib, {}, yuki.compile), expected)
  })
}

test('the call stack gets what is left of the memory, also after a fault', () => {
  const lib = `${SEE} for (const _ of [1, 2]) try { $.n = 0; down() } catch (e) { see(e.message, $.n) }`
  const seen = run('let n = Uint16\nfunction down() { n++; down() }', lib, { memorySize: 22 })
  assert.deepEqual(seen, ['Max call stack exceeded', 10, 'Max call stack exceeded', 10])
})

test("recursion past JavaScript's own stack is the same error", () => {
  const lib = `${SEE} try { down() } catch (e) { see(e.message) }`
  const seen = run('let n = Uint8\nfunction down() { down(); n++ }\nsee(1)', lib, UNLIMITED)
  assert.deepEqual(seen, ['Max call stack exceeded', 1])
})

test('there is no step limit', () => {
  assert.deepEqual(run('let n = Uint32\nwhile (n < 3e7) n++\nsee(n)', SEE), [3e7])
})

test('a lib can use an extended game', () => {
  const game = extended("let ball = { x: Int9 }\nfunction move(by = Int8) { return ball.x += by }\nsee('é')")
  assert.deepEqual(run(game, `${SEE} see(move(-3), $['ball.x'])`), [-3, -3, 'é'])
})

test('the options have their defaults, and the trees are left alone', () => {
  assert.deepEqual(defaultCompileOptions, {
    memorySize: 1024,
    maxProgramSize: 1024,
    instructionSize: 1,
    lib: { type: 'Program', body: [], sourceType: 'script' },
    requiredSubroutines: [],
  })
  const trees = [parseScript('let n = Uint8\nn = f()'), parseScript('function f() { return 1 }')]
  const before = JSON.stringify(trees)
  const result = compile(trees[0], { lib: trees[1], somethingElse: 1 })
  assert.deepEqual(Object.keys(result), ['main', 'memoryUsed', 'programSize'])
  assert.equal(JSON.stringify(trees), before)
})

test("other parsers' and printers' trees fit, and so does modern syntax in a lib's text", () => {
  const game = tool('acorn').parse('let n = Uint8\nn = f()', { ecmaVersion: 'latest' })
  const { main } = compile(game, { lib: 'function f() { return globalThis.none?.x ?? 5 }' })
  assert.equal(runInNewContext(`${tool('astring').generate(main)}; $.n`), 5)
})

test('a tree keeps its meaning without the parentheses and braces of its source', () => {
  const sums =
    '1 - (2 - 3), 2 * (3 + 1), 8 / (2 * 2), - -1, -(-n), n-- - --n, (0 ? 1 : 2) ? 3 : 4, (1, 2), 1e21'
  assert.deepEqual(run(`let n = Int8\nsee(${sums})`, SEE), [2, 8, 2, 1, 0, 2, 3, 2, 1e21])

  const tree = parseScript('let n = Uint8\nif (false) { if (true) n = 1 } else n = 2')
  tree.body[1].consequent = tree.body[1].consequent.body[0]
  assert.equal(runInNewContext(`${generate(compile(tree).main)}; $.n`), 2)
})

test("an error has its node's place, wherever the source had it", () => {
  for (const [code, expected] of [
    ['\n\n   n =\n  ( ( m ) + 1 )', 'Unexpected Identifier m at line 5, column 6'],
    ['  ( n )[0]', 'Unexpected number n at line 2, column 2'],
    ['/* 😀 */ n = m', 'Unexpected Identifier m at line 2, column 13'],
    ['for (   var i;;) {}', 'Unexpected type VariableDeclaration at line 2, column 8'],
  ]) {
    const source = `let n = Uint8;\n${code}`
    for (const program of [source, parseScript(source, { loc: true })]) {
      assert.equal(thrownBy(() => compile(program)).message, expected)
    }
    if (yuki) assert.equal(thrownBy(() => yuki.compile(parseScript(source, { loc: true }))).message, expected)
  }
})

test('wrong arguments are named', () => {
  assert.throws(() => compile(undefined), /The program must be an ESTree Program or source text/)
  assert.throws(() => compile('', { lib: {} }), /The lib must be/)
  assert.throws(() => compile('', { lib: 'function (' }), /In the lib: .*1:9/)
  assert.throws(() => compile('', { lib: 'function f() {}\nfunction f() {}' }), {
    message: 'Duplicate function name f at line 2, column 0',
  })
  assert.throws(() => compile('', { memorySize: -1 }), /memorySize must be a whole number/)
  assert.throws(
    () => compile('', { requiredSubroutines: 'tick' }),
    /requiredSubroutines must be a list of names/,
  )
})
