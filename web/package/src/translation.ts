// From a cart's bytes to a program that machines can run.

import { CART_LIMIT } from '../../player/console/constants.js'
import type { RuntimeBindings } from '../../bindings/ts/runtime.js'
import type { Wasm } from '../../bindings/ts/wasm.js'
import { type Bytes, toBytes } from './crossing.js'
import type { PlainBytes } from '../../player/console/arrays.js'
import type { Layout } from '../../player/console/engine.js'
import type { Profile, Program } from './machine/index.js'

/** A verified cart with its module's bytes. It is plain data, to post to a worker or to embed in a page. */
export interface Translation {
  cart: PlainBytes
  wasm: PlainBytes
  layout: Layout
  profile: Profile
  usedButtons?: readonly string[]
}

/** One more than the verifier takes: enough for it to refuse a longer file. */
const LONGEST_CART = CART_LIMIT + 1

export function translateWith(wasm: Pick<Wasm<RuntimeBindings>, 'ask'>, bytes: Bytes): Translation {
  // A copy, so that the cart stays as it was verified.
  const cart = toBytes(bytes)?.slice(0, LONGEST_CART)
  if (!cart) throw new TypeError(`a cart must be bytes, not ${bytes === null ? 'null' : typeof bytes}`)
  const reply = wasm.ask<Pick<Translation, 'layout' | 'profile' | 'usedButtons'>>((bindings) =>
    bindings.translate(cart),
  )
  return { cart, wasm: reply.wasm!, ...reply.data }
}

export function toProgram({ cart, wasm, layout, profile, usedButtons }: Translation): Program {
  return { cart, module: new WebAssembly.Module(wasm), layout, profile, usedButtons }
}
