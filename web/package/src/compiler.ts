// The compiler, for the package and the playground.

import { TEXT_FILE_LIMIT } from '../../player/console/constants.js'
import { compilerWasm } from '../../bindings/ts/compiler.js'
import { type Reply, StackOverflow } from '../../bindings/ts/wasm.js'
import type { BuildOptions, BuildResult, CheckResult, ConsoleDescription } from './build-types.js'
import {
  budget,
  type Bytes,
  nameList,
  refuseStrayOptions,
  reviveNumbers,
  sourceText,
  toBytes,
  toJson,
} from './crossing.js'
import type { PlainBytes } from '../../player/console/arrays.js'
import { sourceMapOf } from './source-map.js'
import { translateWith, type Translation } from './translation.js'

/** @internal Loads the compiler in a page that serves it as a file. The package needs no such step. */
export function initCompiler(url: string | URL): Promise<void> {
  return compilerWasm.fetch(url)
}

/** Reads a file's bytes as the desktop does, whatever its encoding. The error for any other file names its kind. */
export function decodeText(bytes: Bytes, kind: 'source' | 'profile' = 'source'): string {
  const view = toBytes(bytes)
  if (!view) throw new TypeError('a file must be bytes')
  return compilerWasm.use((bindings) =>
    bindings.decodeFile(view.subarray(0, LONGEST_FILE), kind === 'profile'),
  )
}

/** One more than the decoder takes: enough for it to refuse a longer file. */
const LONGEST_FILE = TEXT_FILE_LIMIT + 1

function textOf(file: string | Bytes, path: string): string {
  const bytes = toBytes(file)
  if (!bytes) return sourceText(file)
  try {
    return decodeText(bytes, /\.json$/i.test(path) ? 'profile' : 'source')
  } catch (error) {
    throw new Error(`${path}: ${(error as Error).message}`, { cause: error })
  }
}

const OPTIONS =
  'console host fileName files memorySize maxProgramSize instructionSize required heap strip debug'

/** The JSON of `Request` in web/bindings/src/compile.rs. */
function request(options: BuildOptions): string {
  refuseStrayOptions(options, 'build', OPTIONS)
  const { console, host, files = {}, fileName, required, heap, strip, debug } = options
  const custom = typeof console === 'object' ? console : undefined
  if (custom && !custom.profile) throw new TypeError('a custom console is given as { profile, lib }')
  const fields = {
    console: custom ? undefined : console,
    profile: typeof custom?.profile === 'object' ? JSON.stringify(custom.profile) : custom?.profile,
    lib: custom?.lib,
    host: nameList(
      host && typeof host === 'object' && !Array.isArray(host) ? Object.keys(host) : host,
      'host',
    ),
    files: Object.fromEntries(Object.entries(files).map(([path, file]) => [path, textOf(file, path)])),
    memorySize: budget(options, 'memorySize'),
    maxProgramSize: budget(options, 'maxProgramSize'),
    instructionSize: budget(options, 'instructionSize'),
    fileName,
    required: nameList(required, 'required'),
    heap,
    strip,
    debug,
  }
  return toJson(fields)
}

function askToBuild(text: string, json: string, overflowed = false): Reply<CheckResult> {
  try {
    return compilerWasm.ask((bindings) => bindings.build(text, json, overflowed))
  } catch (error) {
    if (overflowed || !(error instanceof StackOverflow)) throw error
    return askToBuild(text, json, true)
  }
}

function run(source: string | Bytes, options: BuildOptions): { result: CheckResult; cart?: PlainBytes } {
  const [text, json] = [textOf(source, options.fileName ?? 'the source'), request(options)]
  const { data, cart } = askToBuild(text, json)
  for (const constant of data.report.constants) constant.value = reviveNumbers(constant.value)
  return { result: data, cart }
}

/** Gives a program's diagnostics and sizes. It throws only for wrong options, or bytes that are no text. */
export function check(source: string | Bytes, options: BuildOptions = {}): CheckResult {
  return run(source, options).result
}

/** As `check`, with the cart and its source map unless there is an error. */
export function build(source: string | Bytes, options: BuildOptions = {}): BuildResult {
  const { result, cart } = run(source, { ...options, strip: false })
  if (!cart) return { ...result, ok: false, cart: null, sourceMap: null }
  // The map is read from the cart that has one. Stripping moves no code.
  const released = options.strip ? run(source, options).cart! : cart
  return { ...result, ok: true, cart: released, sourceMap: sourceMapOf(cart) }
}

/** The console that a source would be built for, and the functions that it offers. */
export function describeConsole(source = '', options: BuildOptions = {}): ConsoleDescription {
  const [text, json] = [sourceText(source), request(options)]
  return compilerWasm.ask<ConsoleDescription>((bindings) => bindings.describeConsole(text, json)).data
}

/** @internal Verifies and translates a cart, for a page that has the compiler anyway. */
export function translate(cart: Bytes): Translation {
  return translateWith(compilerWasm, cart)
}

/** @internal */
export { toProgram, type Translation } from './translation.js'
