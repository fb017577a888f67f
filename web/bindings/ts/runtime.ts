import instantiate from '#runtime-glue'
import { type RawReply, Wasm } from './wasm.js'

/** What ../src/lib.rs exports in both builds. */
export interface RuntimeBindings {
  translate(cart: Uint8Array): RawReply
}

/** What ../src/values.rs exports, in the runtime's build. */
export interface ValueBindings extends RuntimeBindings {
  readValue(cart: Uint8Array, snapshot: Uint8Array, path?: string): string | undefined
  placeToSet(cart: Uint8Array, snapshot: Uint8Array, path: string, value: number): string
}

export const runtimeWasm = new Wasm<ValueBindings>('runtime', instantiate)
