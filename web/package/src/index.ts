// `koyuki`: yuki-js's API, the compiler and the runtime.

import compilerBytes from '#compiler-bytes'
import { compilerWasm } from '../../bindings/ts/compiler.js'

export type {
  BuildOptions,
  BuildResult,
  CheckResult,
  ConsoleDescription,
  ConsoleFunction,
  ConstantReport,
  CustomConsole,
  Diagnostic,
  FunctionReport,
  HeapReport,
  Location,
  ProfileInput,
  Report,
  SourceMap,
  VariableReport,
} from './build-types.js'
export { build, check, decodeText, describeConsole } from './compiler.js'
export {
  compile,
  type CompileOptions,
  type CompileResult,
  defaultCompileOptions,
  type ProgramTree,
} from './drop-in/compile.js'
export * from './runtime.js'

compilerWasm.source = compilerBytes
