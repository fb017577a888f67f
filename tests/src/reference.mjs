// Runs generated programs as JavaScript. Each line in is a program as a JSON string, or as `{plain}` if it needs
// none of Koyuki's types; each line out is its log.
import { createInterface } from 'node:readline'
import { runInThisContext } from 'node:vm'

class Fault extends Error {}

/** What a store of this type keeps. */
function wrap(type, value) {
  if (type.round) return type.round(Number(value))
  if (!Number.isFinite(Number(value))) throw new Fault('not-a-number')
  return Number(type.fit(type.bits, BigInt(Math.trunc(value))))
}

function cell(type, initial = 0) {
  let value = wrap(type, initial)
  return {
    get $() {
      return value
    },
    set $(next) {
      value = wrap(type, next)
    },
  }
}

const isIndex = (items, key) => key !== 'length' && Object.hasOwn(items, key)

function array(type, contents) {
  const items = Array.isArray(contents) ? contents.map((item) => wrap(type, item)) : Array(contents).fill(0)
  const fill = (value, start, end) => items.fill(wrap(type, value), start, end) && proxy
  const proxy = new Proxy(Object.assign(items, { blank: () => array(type, items.length) }), {
    get: (_, key) => (key === 'fill' ? fill : items[key]),
    set(_, key, value) {
      if (!isIndex(items, key)) throw new Fault('index')
      items[key] = wrap(type, value)
      return true
    },
  })
  return proxy
}

function record(shape) {
  const fields = {}
  for (const [name, part] of Object.entries(shape)) {
    if (typeof part === 'function') {
      Object.defineProperty(fields, name, Object.getOwnPropertyDescriptor(cell(part), '$'))
    } else {
      fields[name] = blank(part)
    }
  }
  return fields
}

const blank = (shape) => (shape.blank ? shape.blank() : record(shape))

/** An array of records or of arrays. */
function rows(shape, length) {
  return new Proxy(
    Array.from({ length }, () => blank(shape)),
    {
      get(items, key) {
        if (key === Symbol.iterator) return () => items.values()
        if (!isIndex(items, key)) throw new Fault('index')
        return items[key]
      },
    },
  )
}

const text = (string) => Object.assign([...Buffer.from(string)], { toString: () => string })

const builtIns = { cell, record, text, Array: rows, size: (items) => items.length }
function declareType(name, facts) {
  builtIns[name] = Object.assign((contents) => array(facts, contents), facts)
}
declareType('Float32', { round: Math.fround })
declareType('Float64', { round: Number })
declareType('Bool', { bits: 1, fit: BigInt.asUintN })
for (let bits = 2; bits <= 32; bits++) {
  declareType(`Uint${bits}`, { bits, fit: BigInt.asUintN })
  declareType(`Int${bits}`, { bits, fit: BigInt.asIntN })
}

function run(source, types) {
  const lines = []
  let answers = 0
  const names = {
    ...types,
    log: (...values) => void lines.push(values.map(String).join(' ')),
    nextAnswer: () => [3, true, undefined, -0.5][answers++ % 4],
  }
  const entries = [...source.matchAll(/^function (main\d)/gm)].map((match) => match[1])
  // Files that are joined in order need no imports.
  const body = source.replace(/^import .*|^export /gm, '')
  const attempt = (call) => {
    try {
      call()
    } catch (error) {
      lines.push(`fault: ${error instanceof Fault ? error.message : error}`)
    }
  }
  const script = `(${Object.keys(names)}, $found) => {'use strict'; $found.push(${entries});\n${body}\n}`
  const found = []
  attempt(() => runInThisContext(script)(...Object.values(names), found))
  ;[...found, ...found].forEach(attempt)
  return lines
}

for await (const line of createInterface({ input: process.stdin })) {
  const program = JSON.parse(line)
  globalThis.job = () => (program.plain ? run(program.plain, {}) : run(program, builtIns))
  // The time limit ends a loop that only JavaScript finds endless.
  console.log(JSON.stringify(runInThisContext('job()', { timeout: 60_000 })))
}
