import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import { build, load } from 'koyuki'

export const inCheckout = (...path) => join(process.env.KOYUKI_CHECKOUT, ...path)
export const readText = (...path) => readFileSync(inCheckout(...path), 'utf8')

/** The checkout's tools. They are not installed beside the package, which must do without them. */
export const tool = createRequire(inCheckout('web', 'package.json'))
export const { parseScript } = tool('esprima')
export const { generate } = tool('escodegen')

/** One of the installed package's two WebAssembly modules. */
export const wasmOf = (name) =>
  Buffer.from(tool(resolve('node_modules', 'koyuki', 'node', `${name}-wasm.js`)), 'base64')

export const UNLIMITED = { memorySize: Infinity, maxProgramSize: Infinity }

export const extended = (source) => `'use extended'\n${source}`

export function cartOf(source, options) {
  const { cart, rendered } = build(source, { console: 'bare', ...options })
  assert.ok(cart, rendered)
  return cart
}

/** Builds a script and loads it with the same host functions. */
export function machineOf(source, options = {}, buildOptions = {}) {
  return load(cartOf(source, { host: options.host, ...buildOptions }), options)
}

export function assertStillWorks() {
  const machine = machineOf('let n = Uint8\nn = 6 * 7 + 256')
  machine.boot()
  assert.equal(machine.get('n'), 42)
}

/** Gives what an action throws. */
export function thrownBy(action) {
  try {
    action()
  } catch (error) {
    return error
  }
  assert.fail('nothing was thrown')
}

/** A new folder with these files, from which `koyuki` resolves. */
export function folderWith(files = {}) {
  const folder = resolve(mkdtempSync('scratch-'))
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content)
  return folder
}

/** Runs Node and gives what it printed. */
export function node(args, cwd, env) {
  return execFileSync(process.execPath, args, { cwd, env: { ...process.env, ...env }, encoding: 'utf8' })
}

/** For a script that requires esprima or escodegen itself. */
export const WITH_TOOLS = { NODE_PATH: inCheckout('web', 'node_modules') }

const CRC_TABLE = new Uint32Array(256).map((_, byte) =>
  Array.from({ length: 8 }).reduce((crc) => (crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1), byte),
)

export const crc32 = (bytes) =>
  ~bytes.reduce((crc, byte) => CRC_TABLE[(crc ^ byte) & 255] ^ (crc >>> 8), -1) >>> 0
