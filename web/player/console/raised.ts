// The faults that a 'use koyuki' cart raises itself. docs/cart-format.md says how.

import { MESSAGE_LIMIT } from './constants.js'
import { readNames } from './debug-info.js'
import type { Engine, FaultKind } from './engine.js'

/** What the fault `index` in a function of this name stands for, if the cart raised it. */
export function raised(
  name: string | undefined,
  cart: Uint8Array,
  engine: Engine | undefined,
): { kind: FaultKind; message: string | undefined } | undefined {
  if (name === '$fault throw') return { kind: 'throw', message: engine && computedMessage(cart, engine) }
  const found = /^\$fault (memory|throw|index): ([^]*)$/.exec(name ?? '')
  return found ? { kind: found[1] as FaultKind, message: found[2] } : undefined
}

function computedMessage(cart: Uint8Array, engine: Engine): string | undefined {
  const { scalars, arrays } = readNames(cart)
  const number = (name: string): number => {
    const place = engine.layout.scalars[scalars.indexOf(name)]
    return place ? Math.max(0, Math.trunc(engine.view(place)[0]!) || 0) : 0
  }
  const prefix = number('$raisedInHeap') === 1 ? '$text' : '$pool'
  const place = engine.layout.arrays[arrays.findIndex((name) => name?.startsWith(prefix))]
  const [start, size] = [number('$raisedAt'), number('$raisedSize')]
  if (!place || start + size > place.length) return undefined
  const bytes = engine.view(place).subarray(start, start + Math.min(size, MESSAGE_LIMIT))
  return new TextDecoder('utf-8', { ignoreBOM: true }).decode(new Uint8Array(bytes))
}
