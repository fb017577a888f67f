// No source and no tree crashes the compiler in WebAssembly, whose stack is JavaScript's.

import assert from 'node:assert/strict'
import { test } from 'node:test'
import { build, check, compile, load, prepare } from 'koyuki'
import { assertStillWorks, extended, generate, parseScript, readText, UNLIMITED } from './helpers.js'

const OPTIONS = { console: 'bare', ...UNLIMITED }
const HEAD = 'let x = Uint16\nlet a = Uint8(2)\n'
const DIALECTS = [(source) => source, extended]

const nests = JSON.parse(readText('tests', 'nests.json'))

const nested = ([first, open, middle, close], depth) =>
  HEAD + first + open.repeat(depth) + middle + close.repeat(depth)

const isTooDeep = ({ diagnostics }) => diagnostics.some(({ message }) => /nested too deeply/.test(message))

test('every way to nest is refused when it is too deep', () => {
  for (const nest of nests) {
    const source = nested(nest, 50_000)
    for (const dialect of DIALECTS)
      assert.match(check(dialect(source), OPTIONS).rendered, /deep/, String(nest))
    assert.throws(() => compile(source), /deep/, String(nest))
  }
  assertStillWorks()
})

test('depth behind a syntax error is never parsed', () => {
  assert.equal(check(`${HEAD}x = '${'('.repeat(50_000)}`, OPTIONS).diagnostics[0].code, 'syntax')
})

test('tagged templates count as depth, and a regular expression hides none', () => {
  for (const source of [`log${'``'.repeat(50_000)}`, `{} /\`/; x = ${'('.repeat(50_000)}`]) {
    const [{ code, message }] = check(HEAD + source, OPTIONS).diagnostics
    assert.deepEqual([code, message], ['limit', 'the code is nested too deeply here'])
  }
})

test('a caller that has left little stack gets a diagnostic too', () => {
  const source = nested(['x = ', 'x + ', '1', ''], 900)
  // Tries at each depth on the way back from the stack's end, until there is room for an answer.
  const firstAnswer = (depth) => {
    try {
      return firstAnswer(depth + 1)
    } catch (error) {
      if (depth % 500) throw error
      return check(source, OPTIONS)
    }
  }
  assert.equal(check(source, OPTIONS).ok, true)
  const [{ code, message }] = firstAnswer(0).diagnostics
  assert.deepEqual(
    [code, message],
    ['limit', "the code is nested too deeply for this JavaScript engine's stack"],
  )
  assertStillWorks()
})

test('every way to nest gives a cart or a diagnostic, right up to the limit', () => {
  for (const nest of nests) {
    for (const dialect of DIALECTS) {
      // A search for the deepest that is let through, which compiles it on the way.
      for (let depth = 0, step = 1024; step >= 8; step /= 2) {
        const result = build(dialect(nested(nest, depth + step)), OPTIONS)
        if (result.ok) prepare(result.cart)
        if (!isTooDeep(result)) depth += step
      }
    }
  }
})

test('long chains of real programs work, as text and as trees', () => {
  const arms = Array.from({ length: 500 }, (_, n) => `if (x === ${n}) { x = ${2 * n} }\nelse `)
  for (const [code, expected] of [
    [`${arms.join('')}x = 0`, 998],
    [`x = ${'x + '.repeat(499)}x`, (499 * 500) % 65536],
    [`x = x${'\n    + 2 * x'.repeat(499)}`, (499 * 999) % 65536],
    [`x = ${'(x - '.repeat(100)}1${')'.repeat(100)}`, 1],
  ]) {
    const source = `${HEAD}x = 499\n${code}`
    assert.equal(load(build(source, OPTIONS).cart).get('x'), expected)
    const { main } = compile(parseScript(source, { loc: true }), UNLIMITED)
    assert.equal(new Function(`${generate(main)}; return $.x`)(), expected)
  }
})

const X = { type: 'Identifier', name: 'x' }
const statement = (expression) => ({ type: 'ExpressionStatement', expression })
const programOf = (node) => ({
  type: 'Program',
  body: [...parseScript(HEAD).body, /Statement$/.test(node?.type) ? node : statement(node)],
})

const WRAPPERS = [
  (argument) => ({ type: 'UnaryExpression', operator: '!', prefix: true, argument }),
  (left) => ({ type: 'BinaryExpression', operator: '+', left, right: X }),
  (right) => ({ type: 'LogicalExpression', operator: '&&', left: X, right }),
  (right) => ({ type: 'AssignmentExpression', operator: '=', left: X, right }),
  (alternate) => ({ type: 'ConditionalExpression', test: X, consequent: X, alternate }),
  (body) => ({ type: 'ArrowFunctionExpression', params: [], body }),
  (object) => ({ type: 'MemberExpression', object, property: X, computed: true }),
  (callee) => ({ type: 'CallExpression', callee, arguments: [] }),
  (inner) => ({ type: 'ArrayExpression', elements: [inner] }),
  (inner) => ({ type: 'SequenceExpression', expressions: [X, inner] }),
  (inner) => ({ type: 'BlockStatement', body: [inner === X ? statement(X) : inner] }),
  (inner) => ({
    type: 'IfStatement',
    test: X,
    consequent: statement(X),
    alternate: inner === X ? null : inner,
  }),
  (inner) => ({ type: 'WhileStatement', test: X, body: inner === X ? statement(X) : inner }),
]

test('a deep tree is refused', () => {
  for (const wrap of WRAPPERS) {
    for (const depth of [1500, 100_000]) {
      const tree = programOf(Array.from({ length: depth }).reduce(wrap, X))
      assert.throws(() => compile(tree, UNLIMITED), /nested too deeply/, `${wrap}`)
    }
  }
  assertStillWorks()
})

test('a tree with a cycle, endless sharing or broken nodes is refused', () => {
  const cycle = { type: 'UnaryExpression', operator: '-', prefix: true }
  cycle.argument = cycle
  const double = (half) => ({ type: 'BinaryExpression', operator: '+', left: half, right: half })
  for (const [node, message] of [
    [cycle, /nested too deeply/],
    [Array.from({ length: 60 }).reduce(double, X), /too long/],
    [{ type: 'JSXElement' }, /Unexpected type JSXElement/],
    [{ type: 'BinaryExpression', operator: '+', left: X }, /Malformed ESTree/],
    [{ type: 'Identifier', name: 'x = 1' }, /Malformed ESTree/],
    [{ type: 'BinaryExpression', operator: '= 1 +', left: X, right: X }, /Malformed ESTree/],
    [null, /Malformed ESTree/],
  ]) {
    assert.throws(() => compile(programOf(node), UNLIMITED), message)
  }
  assertStillWorks()
})

test('a deep lib and a deep profile are refused', () => {
  assert.throws(() => compile('', { lib: '('.repeat(100_000) }), /In the lib/)
  const profile = `{ "name": "deep", "screen": ${'['.repeat(100_000)}`
  assert.throws(() => check('', { console: { profile } }), /profile is wrong/)
})

test('huge sources and arrays are refused', () => {
  for (const source of [' '.repeat(100e6), 'let a = Uint32(4294967297)', 'let a = Uint8(1e300)']) {
    assert.equal(check(source, OPTIONS).ok, false)
  }
  assert.throws(() => check(new Uint8Array(100e6).fill(32)), /over the limit/)
  assertStillWorks()
})
