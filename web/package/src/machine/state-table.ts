// Where each variable lies in a snapshot: as a cart lays them out, and as release 0.1.0 laid out the same source.
// console/src/state/table.rs is the desktop's copy.

import {
  FLOAT32,
  FLOAT64,
  HANDLE,
  MEMORY_BYTES_AT,
  MOST_LENGTHS,
  NAMED_PORT,
  PORTS,
  RECORD_ARRAY,
  RECORD_LIB_NAME,
  RECORD_MOVED,
  RECORD_SCALAR,
  RECORD_SUMMARY,
  SECTION_ARRAYS,
  SECTION_NAMES,
  SECTION_SCALARS,
  SPACE_DEVICE,
  SPACE_MEMORY,
} from '../../../player/console/constants.js'
import { isDeviceArray, readNumber, section } from '../../../player/console/debug-info.js'

/** A run of packed elements. */
export interface Run {
  /** A type's byte, as in the cart. */
  type: number
  length: number
  bit: number
}

/** A number, or one field of an array. */
export interface Entry extends Run {
  /** A path with its lengths, such as `foes[8].x`; empty if the cart is stripped. */
  name: string
  /** Its first bit in the base layout, if it is in that. */
  baseBit: number | undefined
}

/** The variables of a cart or of a save state. */
export interface Table {
  entries: Entry[]
  /** A checksum of the names in the base layout; 0 for what 0.1.0 made. */
  roster: number
}

export interface CartTable extends Table {
  base: { bytes: number; runs: Run[] }
}

export const bitsOf = (type: number): number =>
  type < FLOAT32 ? (type & 31) + 1 : type === FLOAT64 ? 64 : 32

export const endOf = ({ type, length, bit }: Run): number => bit + length * bitsOf(type)

export const decodeName = (bytes: Uint8Array): string =>
  new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes)

/** Reads a type, a length and a bit. */
export function readRun(bytes: Uint8Array, at: number): Run | undefined {
  if (at + 9 > bytes.length || bytes[at]! > HANDLE) return undefined
  return { type: bytes[at]!, length: readNumber(bytes, at + 1, 4), bit: readNumber(bytes, at + 5, 4) }
}

/** The names of ports and of a lib's variables start with `@`. */
export const isPrograms = ({ name }: Entry): boolean => !name.startsWith('@')

export const isNamedPort = ({ name }: Entry): boolean => name.startsWith(NAMED_PORT)

export const isPort = (entry: Entry): boolean => isNamedPort(entry) || /^@\d+(\[\d*])*$/.test(entry.name)

export const isHeap = ({ name, length }: Entry): boolean =>
  name.startsWith('$heap') && (length !== 1 || name.includes('['))

export const isNamed = ({ entries }: Table): boolean => entries.every(({ name }) => name)

/** What an edit of its lengths leaves the same: `foes[].x`. */
export const keyOf = ({ name }: Entry): string => name.replace(/\[\d+/g, '[')

/** The lengths in an entry's path, if they multiply to its own. */
export function lengthsOf({ name, length }: Entry): number[] | undefined {
  const lengths = Array.from(name.split('[').slice(1), (piece) => Number(/^(\d+)]/.exec(piece)?.[1]))
  const product = lengths.reduce((product, next) => product * next, 1)
  return product === length && lengths.length <= MOST_LENGTHS ? lengths : undefined
}

/** The scalars and then the arrays that are not constant, in the cart's order. */
export function tableOf(cart: Uint8Array): CartTable {
  const [names, moved] = [new Map<string, string>(), new Map<string, number>()]
  const table: CartTable = { entries: [], roster: 0, base: { bytes: 0, runs: [] } }
  const records = section(cart, SECTION_NAMES)
  for (let at = 0; at + 5 <= records.length;) {
    const [kind, index, start] = [records[at]!, readNumber(records, at + 1, 2), at + 5]
    at = start + readNumber(records, at + 3, 2)
    if (at > records.length) break
    const text = records.subarray(start, at)
    const run = kind === RECORD_MOVED && readRun(text, 1)
    const prefix = kind === RECORD_ARRAY && isDeviceArray(cart, index) ? NAMED_PORT : ''
    if (kind === RECORD_SCALAR || kind === RECORD_ARRAY)
      names.set(`${kind} ${index}`, prefix + decodeName(text))
    if (kind === RECORD_LIB_NAME) names.set(`${RECORD_ARRAY} ${index}`, `@${decodeName(text)}`)
    if (kind === RECORD_SUMMARY)
      [table.roster, table.base.bytes] = [readNumber(text, 0, 4), readNumber(text, 4, 4)]
    if (run) {
      moved.set(`${text[0]} ${index}`, run.bit)
      table.base.runs.push(run)
    }
  }

  const add = (id: string, run: Run, unnamed: string) => {
    table.entries.push({
      ...run,
      name: names.get(id) ?? unnamed,
      baseBit: moved.size ? moved.get(id) : run.bit,
    })
    if (!moved.size) table.base.runs.push(run)
  }
  const [scalars, arrays] = [section(cart, SECTION_SCALARS), section(cart, SECTION_ARRAYS)]
  for (let at = 0; at < scalars.length; at += 4) {
    const bit = 8 * readNumber(scalars, at, 2) + scalars[at + 2]!
    add(`${RECORD_SCALAR} ${at / 4}`, { type: scalars[at + 3]!, length: 1, bit }, '')
  }
  for (let at = 0; at < arrays.length; at += 8) {
    const [index, place, length] = [at / 8, readNumber(arrays, at, 4), readNumber(arrays, at + 4, 3)]
    const [id, run] = [`${RECORD_ARRAY} ${index}`, { type: arrays[at + 7]!, length, bit: place & 0x3fffffff }]
    if (place >>> 30 === SPACE_MEMORY) add(id, run, '')
    if (place >>> 30 !== SPACE_DEVICE) continue
    // Only the persistent bytes mean the same when there are more of them.
    const name = index === PORTS.saved ? `@${index}[${length}]` : `@${index}`
    add(id, { ...run, bit: 8 * readNumber(cart, MEMORY_BYTES_AT, 4) + run.bit }, name)
  }
  return table
}

/** Whether these bytes could be a snapshot in the base layout: they are as many, and all between the variables is 0. */
export function fitsBase({ base }: CartTable, memory: Uint8Array): boolean {
  const bits = 8 * memory.length
  // What starts past the end is a variable that 0.1.0 did not have.
  const runs = base.runs.filter((run) => run.bit <= bits)
  if (memory.length !== base.bytes || runs.some((run) => endOf(run) > bits)) return false
  let at = 0
  for (const run of [...runs, { type: 0, length: 0, bit: bits }].sort((a, b) => a.bit - b.bit)) {
    for (; at < run.bit; at++) if ((memory[at >>> 3]! >> (at & 7)) & 1) return false
    at = Math.max(at, endOf(run))
  }
  return true
}
