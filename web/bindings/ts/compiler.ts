import instantiate from '#compiler-glue'
import type { RuntimeBindings } from './runtime.js'
import { type RawReply, Wasm } from './wasm.js'

/** What the build with the feature `compiler` exports. */
export interface CompilerBindings extends RuntimeBindings {
  build(source: string, request: string, overflowed: boolean): RawReply
  describeConsole(source: string, request: string): RawReply
  compileForYuki(source: string, request: string): RawReply
  decodeFile(bytes: Uint8Array, isProfile: boolean): string
}

export const compilerWasm = new Wasm<CompilerBindings>('compiler', instantiate)
