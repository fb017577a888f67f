import instantiate from '#runtime-glue'
import { type RawReply, Wasm } from './wasm.js'

/** What src/lib.rs exports in both builds. */
export interface RuntimeBindings {
  translate(cart: Uint8Array): RawReply
}

export const runtimeWasm = new Wasm<RuntimeBindings>('runtime', instantiate)
