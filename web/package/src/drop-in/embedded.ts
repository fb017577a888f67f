// The code inside every `main`. It is bundled as ES2017, for old escodegen, and runs in any JavaScript realm.

import {
  Engine,
  type FaultKind,
  type Layout,
  type Place,
  type ReadArgument,
  type Value,
} from '../../../player/console/engine.js'

/** What `main` holds of one game. */
export interface Game {
  /** The module, in base 64. */
  wasm: string
  layout: Layout
  /** Each variable's name, table and entry in it. */
  variables: [string, 'scalars' | 'arrays', number][]
}

type Named<Item> = Record<string, Item>

/** How the game reaches the names round it. Each is looked up late, as the lib may not have run yet. */
export interface Scope {
  /** By the cart's table of imports. */
  lib: ((read: ReadArgument) => unknown)[]
  /** By the cart's table of functions. */
  subroutines: Named<() => unknown>
  constants: (readonly number[])[]
}

const MESSAGES: Partial<Record<FaultKind, string>> = {
  'not-a-number': 'Expected a number',
  'call-stack': 'Max call stack exceeded',
  index: 'Index out of range',
}

/** `atob` and `Buffer` are both missing from a bare `vm` context. */
function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const alphabet = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'
  const bytes = new Uint8Array((text.length * 3) >> 2)
  for (let at = 0, held = 0, bits = 0, length = 0; at < text.length; at++) {
    held = (held << 6) | alphabet.indexOf(text[at]!)
    if ((bits += 6) >= 8) bytes[length++] = held >> (bits -= 8)
  }
  return bytes
}

function toNumber(value: unknown): number {
  if (typeof value === 'boolean' || (typeof value === 'number' && isFinite(value))) return +value
  throw Error(MESSAGES['not-a-number'])
}

const $maxValue = (bits: number): number => 2 ** bits

function wrapFrom(least: number, value: unknown, bits: number): number {
  const integer = ~~toNumber(value)
  const count = $maxValue(bits)
  return integer - Math.floor((integer - least) / count) * count
}

const helpers = {
  size: (array: { length: number }) => array.length,
  $maxValue,
  $toUnsigned: (value: unknown, bits: number) => wrapFrom(0, value, bits),
  $toSigned: (value: unknown, bits: number) => wrapFrom(-Math.floor($maxValue(bits) / 2), value, bits),
}

/** A game has no value for a string or an object. These are as true or false, and no more fit to store. */
function toValue(result: unknown): Value {
  return typeof result === 'number' || typeof result === 'boolean' ? result : result ? Infinity : undefined
}

export function start(game: Game, scope: Scope) {
  const { layout } = game
  /** What the lib sees of each array, by its address. */
  const arrays: Named<ArrayLike<number>> = {}

  const engine: Engine = new Engine(new WebAssembly.Module(fromBase64(game.wasm)), layout, {
    link(entry, read) {
      const callLib = scope.lib[layout.imports.indexOf(entry)]!
      return () => toValue(callLib(read))
    },
    array(place) {
      const known = arrays[place.address]
      if (known?.length === place.length) return known
      if (place.address < layout.constants) return liveArray(place)
      return (arrays[place.address] = constantArray(place))
    },
    callback: (index) => scope.subroutines[index]?.() ?? ((...args: unknown[]) => engine.call(index, args)),
    fault: (kind, _trace, thrown) => (thrown ? thrown.error : Error(MESSAGES[kind] ?? kind)),
  })

  /** Defines properties that read and write a variable's elements. */
  function accessors(place: Place): (index: number) => PropertyDescriptor {
    const elements = engine.view(place)
    return (index) => ({
      get: () => elements[index],
      set: (value) => void engine.store(elements, place.type, index, toNumber(value)),
    })
  }

  function liveArray(place: Place): ArrayLike<number> {
    const array = {}
    const accessor = accessors(place)
    for (let index = 0; index < place.length; index++) Object.defineProperty(array, index, accessor(index))
    return Object.defineProperty(array, 'length', { value: place.length }) as ArrayLike<number>
  }

  function constantArray(place: Place): readonly number[] {
    const elements = Array.from(engine.view(place))
    const isSame = (values: readonly number[]) =>
      values.length === elements.length && values.every((value, index) => value === elements[index])
    return scope.constants.find(isSame) ?? Object.freeze(elements)
  }

  const $ = {}
  for (const [name, table, index] of game.variables) {
    const place = layout[table][index]!
    const isArray = name.endsWith(']')
    const property = isArray
      ? { value: (arrays[place.address] = liveArray(place)), enumerable: true }
      : accessors(place)(0)
    Object.defineProperty($, withoutLengths(name), property)
  }
  Object.defineProperty($, '$', {
    get() {
      const copy = {}
      for (const [name, table, index] of game.variables) {
        const elements = engine.view(layout[table][index]!)
        const value = name.endsWith(']') ? Array.from(elements) : elements[0]
        Object.defineProperty(copy, withoutLengths(name), {
          value,
          enumerable: true,
          writable: true,
          configurable: true,
        })
      }
      return copy
    },
  })

  return { ...helpers, $, run: (index: number, args?: unknown[]) => engine.call(index, args) }
}

const withoutLengths = (path: string): string => path.replace(/\[\d+]/g, '')
