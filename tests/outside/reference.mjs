// What Node makes of a program, and the tools to rewrite one.
import { createRequire } from 'node:module'
import { runInNewContext } from 'node:vm'

export const acorn = createRequire(new URL('../../web/package.json', import.meta.url))('acorn')

export const parse = (source) => acorn.parse(source, { ecmaVersion: 'latest' })

/** Every node of a tree, parents first. */
export function nodesOf(node) {
  const children = Object.values(node).flat()
  return [node, ...children.filter((child) => typeof child?.type === 'string').flatMap(nodesOf)]
}

/** Replaces ranges that do not overlap, each `[start, end, text]`. */
export function edited(source, edits) {
  const lastFirst = edits.toSorted((a, b) => b[0] - a[0])
  return lastFirst.reduce((text, [start, end, next]) => text.slice(0, start) + next + text.slice(end), source)
}

const LOG = `var log = (...values) => {
  const isPlain = (it) => typeof it === 'object' && it && [null, Object.prototype].includes(Object.getPrototypeOf(it))
  write(values.map((it) => (isPlain(it) ? JSON.stringify(it) : String(it))).join(' '))
}
console.log = log`

/** Runs a program in strict mode. Gives its log, and its last value or that it threw. */
export function inNode(source) {
  const log = []
  const context = { write: (line) => log.push(line.toWellFormed()) }
  runInNewContext(LOG, context)
  try {
    return { log, value: runInNewContext(`'use strict'; undefined;\n${source}`, context, { timeout: 5000 }) }
  } catch {
    return { log, threw: true }
  }
}
