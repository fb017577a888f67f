// The snippets in Elk's and mJS's unit tests, each as a program that logs its last value.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { callAt, liveCode, textOf } from './c-source.mjs'
import { edited, inNode, nodesOf, parse } from './reference.mjs'

const isClose = (value, expected) =>
  typeof value === 'number' && (value === expected || Math.abs(value - expected) <= 1e-5 * Math.abs(expected))

/** Elk prints six digits of a number, and an object's fields in an order of its own. */
function elkPrints(value, expected) {
  const letters = (text) => [...text.replace(/\s/g, '')].sort().join('')
  if (typeof value === 'number') return isClose(value, Number(expected))
  if (typeof value === 'string') return expected === `"${value}"`
  return letters(typeof value === 'object' ? JSON.stringify(value) : String(value)) === letters(expected)
}

export function elk(checkout) {
  const code = liveCode(readFileSync(join(checkout, 'test/unit_test.c'), 'utf8'))
  const session = (part) =>
    [...part.matchAll(/\bev\(js,/g)].flatMap(({ index }) => {
      const [, source, expected] = callAt(part, index + 'ev'.length).args.map(textOf)
      if (source === undefined || expected === undefined) return []
      return { source, isError: expected.startsWith('ERROR'), agrees: (value) => elkPrints(value, expected) }
    })
  return code.split('js_create(').map(session).flatMap(programs)
}

/** Whether a value is what the assertions after a snippet ask for. One that is not understood asks nothing. */
function mjsAsserts(value, checks) {
  const number = (text) => inNode(text.replace(/\((double|int|uint32_t)\)/g, '')).value
  const [, getter, expected] = /ASSERT_(?:STR)?EQ\(mjs_get_(\w+)\(mjs, &?res\),\s*(.*)\);/.exec(checks) ?? []
  if (getter === 'cstring')
    return textOf(expected) === undefined ? !expected.startsWith('"') : value === textOf(expected)
  if (getter === 'bool') return value === Boolean(number(expected))
  if (getter === 'int') return typeof value === 'number' && (value | 0) === ((number(expected) ?? value) | 0)
  if (getter === 'double') return isClose(value, number(expected) ?? value)
  const truth = /res, mjs_mk_boolean\(mjs, (\d)\)/.exec(checks)
  if (truth) return value === (truth[1] === '1')
  if (/res(,| ==) MJS_UNDEFINED|mjs_is_undefined\(res/.test(checks)) return value === undefined
  if (/res(,| ==) MJS_NULL|mjs_is_null\(res/.test(checks)) return value === null
  return !checks.includes('ASSERT(mjs_is_truthy') || Boolean(value)
}

export function mjs(checkout) {
  const code = liveCode(readFileSync(join(checkout, 'tests/unit_test.c'), 'utf8'))
  const session = (part) => {
    const calls = [...part.matchAll(/(ASSERT_EXEC_OK\(\s*)?\b(mjs_exec|CHECK_NUMERIC|CHECK_TRUE)\(/g)]
    return calls.flatMap(({ 0: whole, 1: isOk, 2: name, index }, at) => {
      const { args, end } = callAt(part, index + whole.length - 1)
      const source = textOf(args[name === 'mjs_exec' ? 1 : 0])
      const after = part.slice(end, calls[at + 1]?.index)
      const checks = {
        mjs_exec: after,
        CHECK_NUMERIC: `ASSERT_EQ(mjs_get_double(mjs, res), ${args[1]});`,
        CHECK_TRUE: 'res, mjs_mk_boolean(mjs, 1)',
      }[name]
      const isError = name === 'mjs_exec' && !isOk && !/^,\s*MJS_OK/.test(after)
      return source === undefined ? [] : { source, isError, agrees: (value) => mjsAsserts(value, checks) }
    })
  }
  return code
    .split(/^const char \*test_/m)
    .map(session)
    .flatMap(programs)
}

/** The names that a snippet declares at its top level, and the others that it mentions. */
function namesOf(tree) {
  const ids = tree.body.flatMap((stmt) => stmt.declarations ?? stmt).map((it) => it.id?.name)
  const nodes = nodesOf(tree)
  const fields = new Set(nodes.map((node) => !node.computed && (node.property ?? node.key)))
  const mentioned = nodes
    .filter((node) => node.type === 'Identifier' && !fields.has(node))
    .map((it) => it.name)
  const isOwn = (name) => !ids.includes(name) && !(name in globalThis)
  const hasEffect = nodes.some((node) => /^(Assignment|Update|Call)|Declaration$/.test(node.type))
  return { declared: ids.filter(Boolean), free: mentioned.filter(isOwn), hasEffect }
}

/** The earlier snippets that may have set what this one uses. */
function context(snippet, history) {
  const [needed, kept] = [new Set(snippet.free), []]
  for (const earlier of history.toReversed()) {
    if (!earlier.hasEffect || ![...earlier.declared, ...earlier.free].some((name) => needed.has(name)))
      continue
    earlier.declared.forEach((name) => needed.delete(name))
    earlier.free.forEach((name) => needed.add(name))
    kept.unshift(earlier)
  }
  return kept
}

/** One program. mJS lets a name be declared again, so such a snippet starts a block. */
function joined(snippets) {
  const seen = new Set()
  let [text, ends] = ['', '']
  for (const { source, declared } of snippets) {
    if (declared.some((name) => seen.has(name))) [text, ends] = [`${text}{\n`, `${ends}}`]
    declared.forEach((name) => seen.add(name))
    text += `${source}\n;`
  }
  return text + ends
}

/** The statements that give a program its last value, other than through a loop. */
function tails(stmt) {
  if (stmt?.type === 'ExpressionStatement') return [stmt]
  if (stmt?.type === 'IfStatement') return [stmt.consequent, stmt.alternate].flatMap(tails)
  return Array.isArray(stmt?.body) ? tails(stmt.body.findLast((it) => it.type !== 'EmptyStatement')) : []
}

function logging(source) {
  const show = ({ start, end, expression }) => {
    const value = source.slice(expression.start, expression.end)
    return [start, end, `{ const lastValue = (${value}); log(typeof lastValue, lastValue) }`]
  }
  return edited(source, tails(parse(source)).map(show))
}

/** The programs of the snippets that one engine ran in turn. */
function programs(session) {
  const history = []
  return session.map(({ source: name, isError, agrees }) => {
    if (isError) return { leftOut: 'expect an error' }
    let snippet
    try {
      snippet = { source: name, ...namesOf(parse(name)) }
    } catch {
      return { leftOut: 'are not JavaScript' }
    }
    const earlier = context(snippet, history)
    const plain = inNode(joined([...earlier, { ...snippet, source: `undefined; ${name}` }]))
    if (plain.threw) return { leftOut: 'need a host, or throw in Node' }
    history.push(snippet)
    if (!agrees(plain.value)) return { leftOut: 'give another value in Node' }
    const source = joined([...earlier, { ...snippet, source: logging(name) }])
    const expected = inNode(source)
    return expected.threw ? { leftOut: 'need a host, or throw in Node' } : { name, source, expected }
  })
}
