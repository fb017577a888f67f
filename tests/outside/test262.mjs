// test262's tests of the built-ins that 'use koyuki' has.
//
// With no `try`, a test ends at its first `assert.throws`, where it has to fault. Assertions lose their messages.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { edited, inNode, nodesOf, parse } from './reference.mjs'

const BUILTINS = new URL('../../compiler/src/javascript/builtins/', import.meta.url)

/** Each is added to the tests that name it. A failure logs which assertion it was, counting from 1. */
const HARNESS = {
  assertThrows: "function assertThrows(run) { log('throws'); run(); log('did not throw') }",
  assertCompareArray: 'function assertCompareArray(a, b) { assert(compareArray(a, b)) }',
  compareArray: `function compareArray(a, b) {
  for (let i = 0; i < a.length; i++) if (!isSame(a[i], b[i])) return false
  return a.length === b.length
}`,
  assertSameValue: 'function assertSameValue(a, b) { assert(isSame(a, b)) }',
  assertNotSameValue: 'function assertNotSameValue(a, b) { assert(!isSame(a, b)) }',
  isSame: 'function isSame(a, b) { return a === b ? a !== 0 || 1 / a === 1 / b : a !== a && b !== b }',
  assert:
    "let asserted = 0\nfunction assert(holds) { asserted++; if (holds !== true) log('failed', asserted) }",
  Test262Error: "class Test262Error extends Error { constructor() { super('Test262Error') } }",
}

/** The arguments that each of test262's functions keeps. */
const KEPT = {
  assert: [0],
  'assert.sameValue': [0, 1],
  'assert.notSameValue': [0, 1],
  'assert.compareArray': [0, 1],
  'assert.throws': [1],
  Test262Error: [],
}

/** Names that only reflection has, which the dialect leaves out. */
const REFLECTION =
  /^(\$262|eval|globalThis|Function|__proto__|setPrototypeOf|definePropert|getOwnProperty[DS])/

function needsWhatIsLeftOut(node, globals, missing) {
  const root = (it) => (it.object ? root(it.object) : it.name)
  return (
    node.type === 'TryStatement' ||
    node.async ||
    node.generator ||
    node.regex ||
    node.bigint ||
    (node.type === 'Identifier' && (missing.includes(node.name) || REFLECTION.test(node.name))) ||
    (node.type === 'NewExpression' && /^(String|Number|Boolean)$/.test(node.callee.name)) ||
    (node.type === 'AssignmentExpression' && globals.includes(root(node.left)))
  )
}

/** Calls our harness in place of test262's. */
function rewritten(text, node) {
  const inner = (part) => rewritten(text, part)
  const callee = node.callee && text.slice(node.callee.start, node.callee.end)
  if (Object.hasOwn(KEPT, callee)) {
    const args = KEPT[callee].flatMap((at) => node.arguments[at] ?? []).map((arg) => `(${inner(arg)})`)
    const name = callee.replace(/\.(.)/, (_, letter) => letter.toUpperCase())
    return `${node.type === 'NewExpression' ? 'new ' : ''}${name}(${args.join(', ')})`
  }
  // A shorthand field's key and value are one piece of text.
  const children = Object.values(node.shorthand ? [node.value] : node).flat()
  const edits = children
    .filter((child) => typeof child?.type === 'string')
    .map((child) => [child.start - node.start, child.end - node.start, inner(child)])
  return edited(text.slice(node.start, node.end), edits)
}

function program(name, text, globals, missing) {
  const includes = /^includes: *\[(.*)\]/m.exec(text)?.[1] ?? 'compareArray.js'
  if (/^flags:.*(noStrict|async|module)/m.test(text) || includes !== 'compareArray.js') {
    return { leftOut: 'need sloppy mode or more of the harness' }
  }
  let tree
  try {
    tree = parse(text)
  } catch {
    return { leftOut: 'do not pass in Node' }
  }
  if (nodesOf(tree).some((node) => needsWhatIsLeftOut(node, globals, missing))) {
    return { leftOut: 'need what the dialect leaves out' }
  }
  let source = `${tree.body.map((stmt) => rewritten(text, stmt)).join('\n')}\n;log('done')`
  for (const [part, code] of Object.entries(HARNESS)) {
    if (source.includes(`${part}(`)) source = `${code}\n${source}`
  }
  const expected = inNode(source)
  const passes = expected.log.join() === (expected.threw ? 'throws' : 'done')
  return passes ? { name, source, expected } : { leftOut: 'do not pass in Node' }
}

export function test262(checkout, isWanted) {
  const read = (file) => readFileSync(new URL(file, BUILTINS), 'utf8')
  const lists = read('members.txt')
    .trim()
    .split('\n')
    .map((line) => line.split(/:? /))
  const missing = lists.pop().slice(1)
  const globals = lists.map(([name]) => name).filter((name) => !name.includes('.'))
  const code = readdirSync(BUILTINS)
    .filter((file) => file.endsWith('.js'))
    .map(read)
    .join('\n')
  const written = new Set(['prototype', 'length', ...code.match(/\w+(?=\(|:| =)/g)])
  const root = join(checkout, 'test/built-ins')
  if (!existsSync(root)) throw new Error(`there is no folder ${root}`)
  return [...globals, 'isNaN', 'isFinite', 'parseInt', 'parseFloat']
    .filter((global) => existsSync(join(root, global)))
    .flatMap((global) =>
      readdirSync(join(root, global), { recursive: true }).map((file) => [global, ...file.split(/[\\/]/)]),
    )
    .filter((path) => path.at(-1).endsWith('.js') && path.slice(1, -1).every((member) => written.has(member)))
    .map((path) => path.join('/'))
    .sort()
    .filter(isWanted)
    .map((name) => program(name, readFileSync(join(root, name), 'utf8'), globals, missing))
}
