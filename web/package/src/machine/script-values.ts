// The variables of a 'use koyuki' cart. Rust reads them from a snapshot, by the description in the cart.

import type { ValueBindings } from '../../../bindings/ts/runtime.js'
import type { Wasm } from '../../../bindings/ts/wasm.js'
import { isDescribed } from '../../../player/console/debug-info.js'
import type { Engine } from '../../../player/console/engine.js'

/** A copy of a value of `'use koyuki'`. A function, a cycle or what is cut off is a string in brackets. */
export type ScriptValue =
  | number
  | boolean
  | string
  | null
  | undefined
  | ScriptValue[]
  | Map<ScriptValue, ScriptValue>
  | Set<ScriptValue>
  | { [field: string]: ScriptValue }

/** What `encode` in web/bindings/src/values.rs gives. */
type Encoded =
  | number
  | boolean
  | string
  | null
  | Encoded[]
  | { undefined: true }
  | { number: string }
  | { object: [string, Encoded][] }
  | { map: [Encoded, Encoded][] }
  | { set: Encoded[] }

type StoreAddress = [table: 'scalars' | 'arrays', index: number, element: number]

function decode(value: Encoded): ScriptValue {
  if (typeof value !== 'object' || !value) return value
  if (Array.isArray(value)) return value.map(decode)
  if ('object' in value) return Object.fromEntries(value.object.map(([key, it]) => [key, decode(it)]))
  if ('map' in value) return new Map(value.map.map(([key, it]) => [decode(key), decode(it)]))
  if ('set' in value) return new Set(value.set.map(decode))
  return 'number' in value ? Number(value.number) : undefined
}

/** @internal */
export class ScriptValues {
  /** The package's entry point sets it, so that this folder needs no Rust. */
  declare static wasm: Wasm<ValueBindings>

  private constructor(
    private readonly engine: Engine,
    private readonly cart: Uint8Array,
  ) {}

  /** Nothing for a cart of another dialect, or a stripped one. */
  static of(engine: Engine, cart: Uint8Array): ScriptValues | undefined {
    return isDescribed(cart) ? new ScriptValues(engine, cart) : undefined
  }

  /** With no path, all the variables. */
  get(path?: string): ScriptValue {
    const json = ScriptValues.wasm.use((rust) => rust.readValue(this.cart, this.engine.snapshot(), path))
    if (json === undefined) throw new RangeError(`the script has no variable \`${path}\``)
    return decode(JSON.parse(json) as Encoded)
  }

  /** Stores a number. Gives false, and does nothing, if the path is of Koyuki's types. */
  set(path: string, value: unknown): boolean {
    const { engine, cart } = this
    const number = typeof value === 'number' ? value : 0
    let json: string
    try {
      json = ScriptValues.wasm.use((rust) => rust.placeToSet(cart, engine.snapshot(), path, number))
    } catch (error) {
      // A path that is not there has an error of its own.
      this.get(path)
      throw new TypeError((error as Error).message, { cause: error })
    }
    const target = JSON.parse(json) as StoreAddress | null
    if (!target) return false
    if (typeof value !== 'number') throw new TypeError(`\`${path}\` cannot hold this ${typeof value}`)
    const [table, index, element] = target
    const place = engine.layout[table][index]!
    engine.store(engine.view(place), place.type, element, value)
    return true
  }
}
