// Moves values from one snapshot to another that is laid out otherwise.
// console/src/state/carry.rs is the desktop's copy.

import { BOXED, FLOAT32, HANDLE, NAN, SIGNED } from '../../../player/console/constants.js'
import { readNumber } from '../../../player/console/debug-info.js'
import { bitsOf, type Entry, lengthsOf, type Run } from './state-table.js'

/** The numbers that `false`, `true` and `undefined` stand for. */
const UNBOXED = [0, 1, NaN]

/** An element's low and high 32 bits. */
type Bits = [number, number]

const scratch = new DataView(new ArrayBuffer(8))

function getWord(memory: Uint8Array, bit: number, count: number): number {
  return Math.floor(readNumber(memory, bit >>> 3, 5) / 2 ** (bit & 7)) % 2 ** count
}

function setWord(memory: Uint8Array, bit: number, count: number, word: number): void {
  for (let done = 0; done < count;) {
    const [at, shift] = [(bit + done) >>> 3, (bit + done) & 7]
    const mask = (2 ** Math.min(8 - shift, count - done) - 1) << shift
    memory[at] = (memory[at]! & ~mask) | (((word >>> done) << shift) & mask)
    done += 8 - shift
  }
}

function get({ type, bit }: Run, memory: Uint8Array, index: number): Bits {
  const [count, at] = [bitsOf(type), bit + index * bitsOf(type)]
  return [getWord(memory, at, Math.min(count, 32)), count > 32 ? getWord(memory, at + 32, 32) : 0]
}

function set({ type, bit }: Run, memory: Uint8Array, index: number, [low, high]: Bits): void {
  const [count, at] = [bitsOf(type), bit + index * bitsOf(type)]
  setWord(memory, at, Math.min(count, 32), low)
  setWord(memory, at + 32, count - 32, high)
}

function toNumber([low, high]: Bits, type: number): number {
  if (type < FLOAT32) return type & SIGNED && low >= 2 ** (bitsOf(type) - 1) ? low - 2 ** bitsOf(type) : low
  if (high === BOXED && low < UNBOXED.length) return UNBOXED[low]!
  scratch.setUint32(0, low, true)
  scratch.setUint32(4, high, true)
  return type === FLOAT32 ? scratch.getFloat32(0, true) : scratch.getFloat64(0, true)
}

function toBits(number: number, type: number): Bits {
  if (type < FLOAT32) return [(number >>> 0) % 2 ** bitsOf(type), 0]
  if (isNaN(number)) return type === FLOAT32 ? [0x7fc00000, 0] : [0, NAN]
  if (type === FLOAT32) scratch.setFloat32(0, number, true)
  else scratch.setFloat64(0, number, true)
  return [scratch.getUint32(0, true), type === FLOAT32 ? 0 : scratch.getUint32(4, true)]
}

/** The same value in another type, if that holds it exactly. */
function convert(bits: Bits, from: number, to: number): Bits | undefined {
  if (from === to) return bits
  if (from === HANDLE || to === HANDLE) return undefined
  const number = toNumber(bits, from)
  const converted = toBits(number, to)
  return [toNumber(converted, to)].includes(number) ? converted : undefined
}

/** A variable as it was and as it is, and the elements that both have. */
export class Pair {
  private constructor(
    private readonly from: Run,
    private readonly to: Run,
    /** The old and the new length of each dimension, innermost first. */
    private readonly lengths: [number, number][],
  ) {}

  /** Undefined if there is no telling which elements correspond. */
  static of(from: Entry, to: Entry): Pair | undefined {
    const [before, now] = [lengthsOf(from), lengthsOf(to)]
    if (before && before.length === now?.length && `${before}` !== `${now}`) {
      return new Pair(from, to, before.map((length, at): [number, number] => [length, now[at]!]).reverse())
    }
    return from.length === to.length ? new Pair(from, to, [[from.length, to.length]]) : undefined
  }

  get isResized(): boolean {
    return this.lengths.some(([before, now]) => before !== now)
  }

  /** Whether the new type holds every value. */
  fits(old: Uint8Array): boolean {
    let fits = true
    if (this.from.type !== this.to.type) this.each(old, (bits) => (fits &&= bits !== undefined))
    return fits
  }

  copy(old: Uint8Array, memory: Uint8Array): void {
    this.each(old, (bits, index) => bits && set(this.to, memory, index, bits))
  }

  /** Visits each old element that is still there, in the new type, with its new index. */
  private each(old: Uint8Array, visit: (bits: Bits | undefined, index: number) => void): void {
    const { from, to } = this
    for (let index = 0; index < to.length && from.length; index++) {
      let [rest, oldIndex, stride] = [index, 0, 1]
      for (const [before, now] of this.lengths) {
        oldIndex += rest % now < before ? (rest % now) * stride : NaN
        rest = Math.floor(rest / now)
        stride *= before
      }
      if (oldIndex >= 0) visit(convert(get(from, old, oldIndex), from.type, to.type), index)
    }
  }
}
