import instantiate from '#runtime-glue'
import { type RawReply, Wasm } from './wasm.js'

/** What src/lib.rs exports in both builds. */
export interface RuntimeBindings {
  translate(cart: Uint8Array): RawReply
  readValue(cart: Uint8Array, snapshot: Uint8Array, path?: string): string | undefined
  placeToSet(cart: Uint8Array, snapshot: Uint8Array, path: string, value: number): string
}

export const runtimeWasm = new Wasm<RuntimeBindings>('runtime', instantiate)
