// Drives the module that `koyuki_aot::translate` makes. backends/wasm/README.md gives its interface.

import {
  BOXED,
  DEPTH_WORD,
  FAULT_KINDS,
  FLOAT32,
  FLOAT64,
  HANDLE,
  HOST_FAULT,
  MAX_VALUES,
  NAN,
  SIGNED,
  STEPS_WORD,
  TRACE_LENGTH_WORD,
  TRACE_WORD,
  VALUES_WORD,
} from './constants.js'

/** A run of unpacked elements in a module's memory. */
export interface Place {
  address: number
  length: number
  /** A type's byte, as in the cart. */
  type: number
}

export type ArgumentKind = 'value' | 'handle' | 'function' | 'array' | 'text'

/** A host function, as one call shape uses it. */
export interface Import {
  name: string
  params: { kind: ArgumentKind; type: number }[]
}

/** Where a module keeps things. */
export interface Layout {
  scalars: Place[]
  arrays: Place[]
  /** Elements at this address and above are constant. */
  constants: number
  snapshot: number
  snapshotBytes: number
  /** The function `tick`, or 0. */
  tick: number
  imports: Import[]
}

/** What an expression of a script gives. */
export type Value = number | boolean | undefined

/** Why a script stopped. */
export type FaultKind = (typeof FAULT_KINDS)[number] | 'memory' | 'throw'

/** Gives one argument of the running import. They are read in order. */
export type ReadArgument = (at: number) => unknown

/** @internal What an engine needs of the code round it. */
export interface Host {
  /**
   * Gives what runs an import. That reads its arguments, if it wants them, before it calls back in.
   * A result that is no number or boolean counts as `undefined`.
   */
  link(entry: Import, read: ReadArgument): () => unknown
  /** What a host function gets for an array. */
  array(place: Place): unknown
  /** What a host function gets for one of the cart's functions. */
  callback(index: number): unknown
  /** What to throw for a fault. `thrown` holds a host function's exception, if that was the cause. */
  fault(kind: FaultKind, trace: number[], thrown?: { error: unknown }): unknown
}

export type Elements =
  Uint8Array | Uint16Array | Uint32Array | Int8Array | Int16Array | Int32Array | Float32Array | Float64Array

/** @internal What a module imports from `koyuki`. */
export type Imports = { host(index: number): number }

interface Exports {
  memory: WebAssembly.Memory
  call(index: number, count: number): number
  save(): void
  restore(): void
}

/** The text of one call, all arguments together: more than a cart holds. */
const MAX_TEXT_BYTES = 1 << 24
const BOXED_VALUES = [false, true, undefined]

export const isFloat = (type: number): boolean => type === FLOAT32 || type === FLOAT64

export const isHandle = (type: number): boolean => type === HANDLE

/** Truncates a number and keeps the low bits that an integer type holds. */
function wrap(type: number, value: number): number {
  const unused = 31 - (type & 31)
  return type & SIGNED ? (value << unused) >> unused : (value << unused) >>> unused
}

/** A bare `vm` context has no `TextDecoder`. */
function decodeUtf8(bytes: Elements): string {
  if (typeof TextDecoder === 'function') return new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes)
  return decodeURIComponent(Array.from(bytes, (byte) => '%' + (256 + byte).toString(16).slice(1)).join(''))
}

interface ElementsType {
  new (buffer: ArrayBuffer, at: number, length: number): Elements
  BYTES_PER_ELEMENT: number
}

function arrayType(type: number): ElementsType {
  if (type >= FLOAT32) return type === FLOAT32 ? Float32Array : type === FLOAT64 ? Float64Array : Uint32Array
  const bits = (type & 31) + 1
  if (type & SIGNED) return bits > 16 ? Int32Array : bits > 8 ? Int16Array : Int8Array
  return bits > 16 ? Uint32Array : bits > 8 ? Uint16Array : Uint8Array
}

/** The bytes of memory that a module takes. */
export function memoryBytes({ arrays, constants }: Layout): number {
  const end = ({ address, length, type }: Place) => address + length * arrayType(type).BYTES_PER_ELEMENT
  return arrays.reduce((most, array) => Math.max(most, end(array)), constants)
}

/** @internal A running module: its variables, and calls in both directions. */
export class Engine {
  /** How many calls from outside are active: more than 1 once a host function has called back. */
  depth = 0
  private readonly exports: Exports
  private readonly buffer: ArrayBuffer
  private readonly words: Uint32Array
  private readonly values: Float64Array
  private thrown: { error: unknown } | undefined

  constructor(
    module: WebAssembly.Module,
    readonly layout: Layout,
    private readonly host: Host,
    spare?: { take(imports: Imports): WebAssembly.Instance | undefined },
  ) {
    const functions = layout.imports.map((entry) => host.link(entry, this.argumentReader(entry)))
    const run = (index: number): number => {
      try {
        this.write(0, functions[index]!())
        return 0
      } catch (error) {
        this.thrown = { error }
        return HOST_FAULT
      }
    }
    const koyuki: Imports = { host: run }
    const instance = spare?.take(koyuki) ?? new WebAssembly.Instance(module, { koyuki })
    this.exports = instance.exports as unknown as Exports
    this.buffer = this.exports.memory.buffer
    this.words = new Uint32Array(this.buffer)
    this.values = new Float64Array(this.buffer, 4 * VALUES_WORD, MAX_VALUES)
  }

  /** Runs a function; 0 is the top level. A fault is thrown, and the engine can run again. */
  call(index: number, args: readonly unknown[] = []): Value {
    const { words } = this
    const count = Math.min(args.length, MAX_VALUES)
    for (let at = 0; at < count; at++) this.write(at, args[at])
    const budgetHeld = words[DEPTH_WORD]!
    const slotsHeld = words[DEPTH_WORD + 1]!
    let fault: number
    this.depth++
    try {
      fault = this.exports.call(index, count)
    } catch (error) {
      words[DEPTH_WORD] = budgetHeld
      words[DEPTH_WORD + 1] = slotsHeld
      // All but a trap is JavaScript's own stack running out, which each browser names differently.
      throw error instanceof WebAssembly.RuntimeError ? error : this.host.fault('call-stack', [])
    } finally {
      this.depth--
    }
    if (!fault) return this.read(0)
    const { thrown } = this
    this.thrown = undefined
    const trace = Array.from(words.subarray(TRACE_WORD, TRACE_WORD + words[TRACE_LENGTH_WORD]!))
    throw this.host.fault(FAULT_KINDS[fault - 1]!, trace, thrown)
  }

  /** Sets the steps that calls may still take, together. */
  limitSteps(steps: number): void {
    const unlimited = steps >= 2 ** 63
    this.words[STEPS_WORD] = unlimited ? -1 : steps
    this.words[STEPS_WORD + 1] = unlimited ? 2 ** 31 - 1 : steps / 2 ** 32
  }

  /** A variable's elements, live. The code relies on their ranges: write with `store` unless a value fits. */
  view({ address, length, type }: Place): Elements {
    return new (arrayType(type))(this.buffer, address, length)
  }

  /** Stores as a script would. An integer refuses what is not finite, and then this gives false. */
  store(elements: Elements, type: number, index: number, value: number): boolean {
    if (!isFloat(type)) {
      if (!isFinite(value)) return false
      elements[index] = wrap(type, value)
    } else if (!isNaN(value)) {
      elements[index] = value
    } else if (type === FLOAT32) {
      this.words[elements.byteOffset / 4 + index] = 0x7fc00000
    } else {
      this.words.set([0, NAN], elements.byteOffset / 4 + 2 * index)
    }
    return true
  }

  /** All variables, packed as the cart lays them out. */
  snapshot(): Uint8Array {
    this.exports.save()
    return this.snapshotArea().slice()
  }

  /** Takes what `snapshot` gave. */
  restore(snapshot: Uint8Array): void {
    if (snapshot.length !== this.layout.snapshotBytes) throw new RangeError('the snapshot is of another cart')
    this.snapshotArea().set(snapshot)
    this.exports.restore()
  }

  private snapshotArea(): Uint8Array {
    return new Uint8Array(this.buffer, this.layout.snapshot, this.layout.snapshotBytes)
  }

  private argumentReader({ params }: Import): ReadArgument {
    // Most calls pass only numbers, and a game may make thousands in a tick.
    if (params.every(({ kind }) => kind === 'value')) return (at) => this.read(at)
    let textBytes = 0
    return (at) => {
      const { kind, type } = params[at]!
      if (!at) textBytes = 0
      if (kind === 'function') return this.host.callback(this.values[at]!)
      if (kind !== 'array' && kind !== 'text') return this.read(at)
      const place = {
        address: this.words[VALUES_WORD + 2 * at]!,
        length: this.words[VALUES_WORD + 2 * at + 1]!,
        type,
      }
      if (kind === 'array') return this.host.array(place)
      if ((textBytes += place.length) > MAX_TEXT_BYTES) throw new RangeError('too much text')
      return decodeUtf8(this.view(place))
    }
  }

  private read(at: number): Value {
    const word = VALUES_WORD + 2 * at
    return this.words[word + 1] === BOXED ? BOXED_VALUES[this.words[word]!] : this.values[at]
  }

  private write(at: number, value: unknown): void {
    if (typeof value === 'number' && !Number.isNaN(value)) {
      this.values[at] = value
      return
    }
    // A NaN goes in as words, since its payload says what it stands for.
    const isNumber = typeof value === 'number'
    this.words[VALUES_WORD + 2 * at] = isNumber ? 0 : typeof value === 'boolean' ? +value : 2
    this.words[VALUES_WORD + 2 * at + 1] = isNumber ? NAN : BOXED
  }
}
