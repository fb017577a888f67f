// Answers each line's `{source, options}` with the `expect` of a conformance case, measured on the checkout at YUKI_JS.
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { runInNewContext } from 'node:vm'

const require = createRequire(resolve(process.env.YUKI_JS, 'package.json'))
const { compile } = require('./dist')
const { parseModule, parseScript } = require('esprima')
const { generate } = require('escodegen')

const faults = [
  [/Expected a number/, 'not-a-number'],
  [/Max call stack exceeded/, 'call-stack'],
  [/Cannot add property|object is not extensible/, 'index'],
]

function run(main) {
  // yuki-js wraps by subtracting in a loop, which takes seconds for a large number. The remainder wraps alike.
  const code = generate(main).replaceAll('value = ~~value;', 'value = ~~value % 2 ** bitLength + 0;')
  // Sealed arrays make a write outside one throw.
  const sealed = code.replace('$[l.name] = arr;', '$[l.name] = Object.seal(arr);')
  const context = { $lines: [], $seen: {} }
  let fault = null
  try {
    runInNewContext(sealed.replace('const $ = $Memory(', 'const $ = $seen.memory = $Memory('), context, { timeout: 500 })
  } catch (error) {
    fault = faults.find(([message]) => message.test(error.message))?.[1] ?? `other: ${error.message}`
  }
  return { log: context.$lines, variables: context.$seen.memory?.$, fault }
}

function measure({ source, options }) {
  const lib = parseScript(`function log(...values) { $lines.push(values.map(String).join(' ')) }`)
  try {
    const { main, memoryUsed, programSize } = compile(parseModule(source, { loc: true }), { ...options, lib })
    return { memoryUsed, programSize, ...run(main) }
  } catch (error) {
    return { error: error.message }
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  console.log(JSON.stringify(measure(JSON.parse(line))))
}
