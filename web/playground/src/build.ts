// From a project to what the page shows and runs.

import { compilerWasm } from '../../bindings/ts/compiler.js'
import type { BuildOptions, BuildResult, ConsoleFunction } from '../../package/src/build-types.js'
import { build, describeConsole, toProgram, translate } from '../../package/src/compiler.js'
import type { Runnable } from './run/run.js'
import { Recording } from './run/recording.js'
import type { Project } from './work/project.js'

function inputs({ entry, files }: Project): [source: string, options: BuildOptions] {
  return [files[entry] ?? '', { fileName: entry, files }]
}

/** Builds for the debugger. The sizes are those of the usual build. */
export function debugBuild(project: Project): { result: BuildResult; runnable?: Runnable } {
  const [source, options] = inputs(project)
  const result = build(source, { ...options, debug: true })
  if (!result.ok) return { result }
  return { result, runnable: { program: toProgram(translate(result.cart)), report: result.report } }
}

/** The cart that `koyuki build` would write. */
export function releaseCart(project: Project): Uint8Array {
  const { cart } = build(...inputs(project))
  if (!cart) throw new Error('the game has errors')
  return cart
}

export function consoleFunctions(project: Project): ConsoleFunction[] {
  return describeConsole(...inputs(project)).functions
}

/** A constant has a value. A function's arity is null if it takes any number of arguments. */
export interface MathMember {
  name: string
  value?: number
  arity?: number | null
}

export function mathMembers(): MathMember[] {
  type WithList = { mathMembers(): string }
  return JSON.parse(
    compilerWasm.use((bindings: object) => (bindings as WithList).mathMembers()),
  ) as MathMember[]
}

/** Reads an input file as the desktop does. Throws what is wrong with it. */
export function readReplay(bytes: Uint8Array, cart: Uint8Array): Recording {
  type WithReader = { tidyInput(bytes: Uint8Array, cart: Uint8Array): string }
  return Recording.fromText(
    compilerWasm.use((bindings: object) => (bindings as WithReader).tidyInput(bytes, cart)),
  )
}
