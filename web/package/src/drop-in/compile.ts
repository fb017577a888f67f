// yuki-js's API.

import { parse } from 'acorn'
import type { Program } from 'estree'
import { compilerWasm } from '../../../bindings/ts/compiler.js'
import type { ConstantReport } from '../build-types.js'
import { budget, nameList, reviveNumbers, sourceText, toJson } from '../crossing.js'
import { readNames } from '../../../player/console/debug-info.js'
import type { Layout } from '../../../player/console/engine.js'
import { mainTree } from './main-tree.js'
import { errorAt, print } from './print.js'

/** An ESTree `Program`, as esprima or acorn makes it. */
export interface ProgramTree {
  type: 'Program'
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- fits every parser's and printer's own types
  body: any[]
  sourceType: 'script' | 'module'
}

export interface CompileOptions {
  /** Bytes for variables and the call stack. */
  memorySize: number
  maxProgramSize: number
  /** What one syntax node costs. */
  instructionSize: number
  /** Any JavaScript. The program may call its top-level functions whose names have no leading `$`. */
  lib: ProgramTree | string
  requiredSubroutines: string[]
}

export interface CompileResult {
  /** A self-contained script, for escodegen to print. */
  main: ProgramTree
  memoryUsed: number
  programSize: number
}

export const defaultCompileOptions: CompileOptions & { lib: ProgramTree } = {
  memorySize: 1024,
  maxProgramSize: 1024,
  instructionSize: 1,
  lib: { type: 'Program', body: [], sourceType: 'script' },
  requiredSubroutines: [],
}

/** What `compile_for_yuki` in the bindings answers. */
type Answer =
  | { error: { message: string; line: number | null; column: number } }
  | {
      error: null
      memoryUsed: number
      programSize: number
      extended: boolean
      constants: Pick<ConstantReport, 'name' | 'value'>[]
      subroutines: { name: string; index: number }[]
      layout: Layout
    }

function expectTree(tree: ProgramTree, what: string): Program {
  if (tree?.type === 'Program' && Array.isArray(tree.body)) return tree
  throw new TypeError(`${what} must be an ESTree Program or source text`)
}

function parseLib(lib: CompileOptions['lib']): Program {
  if (typeof lib !== 'string') return expectTree(lib, 'The lib')
  try {
    return parse(lib, { ecmaVersion: 'latest', locations: true }) as Program
  } catch (error) {
    throw new SyntaxError(`In the lib: ${(error as Error).message}`, { cause: error })
  }
}

function libFunctions(lib: Program): string[] {
  const names = new Set<string>()
  for (const node of lib.body) {
    if (node.type !== 'FunctionDeclaration' || node.id.name.startsWith('$')) continue
    if (names.has(node.id.name)) throw errorAt(`Duplicate function name ${node.id.name}`, node.loc?.start)
    names.add(node.id.name)
  }
  return [...names]
}

function toBase64(bytes: Uint8Array): string {
  let binary = ''
  for (let at = 0; at < bytes.length; at += 4096) {
    binary += String.fromCharCode.apply(null, bytes.subarray(at, at + 4096) as unknown as number[])
  }
  return btoa(binary).replace(/=+$/, '')
}

/** Compiles a program as yuki-js does, and throws its first error with yuki-js's message. */
export function compile(program: ProgramTree | string, options: Partial<CompileOptions> = {}): CompileResult {
  const given = Object.entries(options ?? {}).filter(([, value]) => value !== undefined)
  const settings: CompileOptions = { ...defaultCompileOptions, ...Object.fromEntries(given) }
  const printed = typeof program === 'string' ? undefined : print(expectTree(program, 'The program'))
  const lib = parseLib(settings.lib)
  const request = {
    memorySize: budget(settings, 'memorySize'),
    maxProgramSize: budget(settings, 'maxProgramSize'),
    instructionSize: budget(settings, 'instructionSize'),
    required: nameList(settings.requiredSubroutines, 'requiredSubroutines'),
    host: libFunctions(lib),
  }
  const [text, json] = [sourceText(printed?.text ?? program), toJson(request)]
  const { data, cart, wasm } = compilerWasm.ask<Answer>((bindings) => bindings.compileForYuki(text, json))
  if (data.error) {
    const { message, line, column } = data.error
    if (line === null) throw errorAt(message, undefined)
    throw errorAt(message, printed ? printed.originOf(line, column) : { line, column: column - 1 })
  }

  const { layout, memoryUsed, programSize, extended } = data
  const variables = readNames(cart!).variables
  const main = mainTree({
    game: {
      wasm: toBase64(wasm!),
      layout,
      variables: variables.map(({ path, table, index }) => [path, table, index]),
    },
    lib,
    constants: data.constants.map(({ name, value }) => ({ name, value: reviveNumbers(value) })),
    subroutines: data.subroutines.map((subroutine) => ({ ...subroutine, takesArguments: extended })),
  })
  return { main, memoryUsed, programSize }
}
