// Runs programs as strict JavaScript with Koyuki's `log`. Each line in is a program as a JSON string. Each line out is
// `{log, error}`, where `error` is what the program threw, or null.
import { createInterface } from 'node:readline'
import { runInThisContext } from 'node:vm'

const isPlain = (value) =>
  typeof value === 'object' &&
  value !== null &&
  [Object.prototype, null].includes(Object.getPrototypeOf(value))

// Koyuki's log is UTF-8, which has no lone surrogates.
const show = (value) => String(isPlain(value) ? JSON.stringify(value) : value).toWellFormed()

function run(source) {
  const lines = []
  const log = (...values) => void lines.push(values.map(show).join(' '))
  try {
    globalThis.job = () => new Function('log', 'console', `'use strict';\n${source}`)(log, { log })
    runInThisContext('job()', { timeout: 5000 })
    return { log: lines, error: null }
  } catch (error) {
    return error?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT'
      ? { log: [], error: 'Timeout' }
      : { log: lines, error: show(error) }
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  console.log(JSON.stringify(run(JSON.parse(line))))
}
