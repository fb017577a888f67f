// What the compiler takes and gives.

import type { PlainBytes } from '../../player/console/arrays.js'
import type { Budgets, Button, HostFunction, Profile, Screen } from './machine/index.js'

/** A console's profile as its JSON file has it. docs/consoles.md describes the fields. */
export interface ProfileInput {
  name: string
  budgets?: Partial<Budgets>
  screen?: Partial<Screen>
  buttons?: (Pick<Button, 'name'> & Partial<Button>)[]
  [field: string]: unknown
}

/** A console of your own. */
export interface CustomConsole {
  /** The profile, or the text of its JSON file. */
  profile: ProfileInput | string
  /** The source of its lib. Without this, the profile's `lib` is looked for in `files`. */
  lib?: string
}

export interface BuildOptions {
  /**
   * A built-in console's name, the path of a profile in `files`, or a console of your own. By default it is `bare`
   * if `host` is given, else that of the source's `// @console` comment, else `channel-y`.
   */
  console?: string | CustomConsole
  /** The functions that the script may call, or just their names. */
  host?: Record<string, HostFunction> | readonly string[]
  /** The name that diagnostics and faults give the source, and that its imports start from. */
  fileName?: string
  /** The only files that the source can import, by their paths. */
  files?: Record<string, string | Uint8Array>
  /** These three replace the console's budgets. */
  memorySize?: number
  maxProgramSize?: number
  instructionSize?: number
  /** Functions that the script has to declare, beyond those that the console asks for. */
  required?: readonly string[]
  /** False makes each line that needs the heap an error. */
  heap?: boolean
  /** Leaves the names and the source map out of the cart. */
  strip?: boolean
  /** @internal Makes a cart for the debugger, with a stop before each statement. */
  debug?: boolean
}

/** A place in the source. Both numbers count from 1, columns in UTF-16 units. */
export interface Location {
  file: string
  line: number
  column: number
}

/** An error or a warning. */
export interface Diagnostic extends Location {
  severity: 'error' | 'warning'
  /** A name for its kind that never changes, such as `unknown-name`. */
  code: string
  message: string
  /** What to do about it. */
  hint: string | null
  /** Just after the marked text. */
  endLine: number
  endColumn: number
}

/** A global, or one number of a global record. */
export interface VariableReport extends Location {
  /** A path with its lengths, such as `foes[8].x`. */
  name: string
  /** Such as `Uint5`. */
  type: string
  /** The bits of all its elements. */
  bits: number
  elementBits: number
  /** Its first bit in the packed memory, if there is a cart with names. */
  offset: number | null
  used: boolean
  /** A narrower type that provably holds all that the program stores in it. */
  narrower: string | null
}

export interface ConstantReport extends Location {
  name: string
  value: number | number[]
  /** Its share of `programSize`, in bits. */
  bits: number
  used: boolean
}

export interface FunctionReport extends Location {
  name: string
  /** Its share of `programSize`. */
  programSize: number
  /** Its share of `romSize`. */
  romSize: number
  /** The bytes of memory that it holds while it is active. */
  frameBytes: number
  used: boolean
  /** Its named locals, and their slots in its frame. */
  locals: { name: string; slot: number }[]
}

/** The heap of a `'use koyuki'` program, which takes the memory that the rest leaves. */
export interface HeapReport {
  /** All its bytes, the table of its blocks included. */
  bytes: number
  objectBytes: number
  stringBytes: number
  /** How many objects and strings can be alive at once. */
  blocks: number
  /** The first place that needs it, on each line that does. */
  lines: Location[]
}

/** Where a program's bytes go. */
export interface Report {
  extended: boolean
  variables: VariableReport[]
  constants: ConstantReport[]
  /** In the cart's order: the top level first. */
  functions: FunctionReport[]
  /** The chain of calls that holds the most memory, outermost first. */
  deepestChain: string[]
  deepestBytes: number
  recursive: boolean
  /** Whether the program starts with `'use koyuki'`. */
  koyuki: boolean
  /** Whether it has no heap and no recursion. */
  worstCaseProved: boolean
  heap: HeapReport | null
}

export interface CheckResult {
  /** Whether there is no error. */
  ok: boolean
  /** Errors and warnings, in the order of the source. */
  diagnostics: Diagnostic[]
  /** The diagnostics as a terminal shows them, each with its source line. */
  rendered: string
  /** The sizes are known even if they are over budget, but null after another error. */
  memoryUsed: number | null
  programSize: number | null
  romSize: number | null
  /** The console, with the budgets that the program was held to. */
  profile: Profile
  /** Empty if the sizes are null. */
  report: Report
}

/** A source map of version 3. Its one generated line has a column for each byte of the cart's code. */
export interface SourceMap {
  version: 3
  sources: string[]
  names: string[]
  mappings: string
}

export type BuildResult =
  | (CheckResult & { ok: true; cart: PlainBytes; sourceMap: SourceMap })
  | (CheckResult & { ok: false; cart: null; sourceMap: null })

/** A function that a console offers to programs. */
export interface ConsoleFunction {
  name: string
  /** `type` is as the lib wrote it. */
  params: { name: string; type: string | null }[]
  doc: string
}

export interface ConsoleDescription {
  profile: Profile
  functions: ConsoleFunction[]
}
