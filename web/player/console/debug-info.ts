// Reads the names and the source map of a verified cart. docs/cart-format.md gives the bytes.

import {
  CHECKSUM_AT,
  HEADER_BYTES,
  OWN_FUNCTIONS_AT,
  RECORD_DESCRIPTION,
  RECORD_LEFT_OUT,
  SECTIONS_AT,
  SECTION_ARRAYS,
  SECTION_FUNCTIONS,
  SECTION_LINES,
  SECTION_NAMES,
  SPACE_DEVICE,
} from './constants.js'

/** An active call. A stripped cart knows only its address. */
export interface Frame {
  /** The place in the cart's code: a column of the source map. */
  address: number
  /** The function's name. */
  name?: string
  file?: string
  /** From 1. */
  line?: number
  /** From 1, in UTF-16 units. */
  column?: number
}

/** A cart's names, by the entries of its tables. */
export interface Names {
  functions: string[]
  /** Those of the functions that a host may call. */
  entries: string[]
  /** The functions that are not in the cart because of an error, each with that error. */
  leftOut: Map<string, string>
  scalars: string[]
  arrays: string[]
  files: string[]
  /** The variables, in the order of their declarations. */
  variables: { path: string; table: 'scalars' | 'arrays'; index: number }[]
}

/** One entry of the source map. It holds from its address up to the next one's. */
export interface MappedAddress {
  address: number
  file: number
  line: number
  column: number
}

/** Reads a little-endian number. */
export function readNumber(bytes: Uint8Array, at: number, size: number): number {
  return bytes.subarray(at, at + size).reduceRight((number, byte) => number * 256 + byte, 0)
}

export function section(cart: Uint8Array, index: number): Uint8Array {
  const end = SECTIONS_AT + 4 * index
  return cart.subarray(index ? readNumber(cart, end - 4, 4) : HEADER_BYTES, readNumber(cart, end, 4))
}

/** Whether an entry of the table of arrays is the console's: a port, or a lib's variable. */
export function isDeviceArray(cart: Uint8Array, index: number): boolean {
  return readNumber(section(cart, SECTION_ARRAYS), 8 * index, 4) >>> 30 === SPACE_DEVICE
}

/** All of a cart that decides what it does: the header's settings, and the sections before the names. */
export function behaviourOf(cart: Uint8Array): Uint8Array {
  const sectionsEnd = readNumber(cart, SECTIONS_AT + 4 * (SECTION_NAMES - 1), 4)
  const behaviour = cart.slice(0, sectionsEnd).fill(0, CHECKSUM_AT, CHECKSUM_AT + 4)
  return behaviour.fill(0, SECTIONS_AT + 4 * SECTION_NAMES, HEADER_BYTES)
}

export function readNames(cart: Uint8Array): Names {
  const names: Names = {
    functions: [],
    entries: [],
    scalars: [],
    arrays: [],
    files: [],
    variables: [],
    leftOut: new Map(),
  }
  const bytes = section(cart, SECTION_NAMES)
  const decoder = new TextDecoder()
  for (let at = 0; at + 5 <= bytes.length;) {
    const table = (['functions', 'scalars', 'arrays', 'files', 'functions'] as const)[bytes[at]!]
    const isEntry = bytes[at] === 0
    const index = readNumber(bytes, at + 1, 2)
    const start = at + 5
    at = start + readNumber(bytes, at + 3, 2)
    if (at > bytes.length) break
    const path = decoder.decode(bytes.subarray(start, at))
    if (bytes[start - 5] === RECORD_LEFT_OUT) {
      const [name = '', reason = ''] = path.split('\0')
      names.leftOut.set(name, reason)
      continue
    }
    if (!table) break
    names[table][index] = path
    if (isEntry) names.entries[index] = path
    // A name that starts with `$` is the runtime's, not the author's.
    if ((table === 'scalars' || table === 'arrays') && !path.startsWith('$')) {
      names.variables.push({ path, table, index })
    }
  }
  return names
}

export function isDescribed(cart: Uint8Array): boolean {
  const bytes = section(cart, SECTION_NAMES)
  for (let at = 0; at < bytes.length; at += 5 + readNumber(bytes, at + 3, 2)) {
    if (bytes[at] === RECORD_DESCRIPTION) return true
  }
  return false
}

export function readSourceMap(cart: Uint8Array): MappedAddress[] {
  const entries: MappedAddress[] = []
  let fields: number[] = []
  let [address, number, shift] = [0, 0, 0]
  for (const byte of section(cart, SECTION_LINES)) {
    number += (byte & 0x7f) * 2 ** shift
    shift += 7
    if (byte & 0x80) continue
    if (fields.push(number) === 4) {
      const [step, file, line, column] = fields as [number, number, number, number]
      entries.push({ address: (address += step), file, line, column })
      fields = []
    }
    number = shift = 0
  }
  return entries
}

/** Says where each of these code addresses came from. */
export function locate(cart: Uint8Array, addresses: number[]): Frame[] {
  const names = readNames(cart)
  const sourceMap = readSourceMap(cart).reverse()
  const table = section(cart, SECTION_FUNCTIONS)
  return addresses.map((address) => {
    let index = table.length / 6 - 1
    while (readNumber(table, 6 * index, 3) > address) index--
    const name = names.functions[index]
    const found = sourceMap.find((entry) => entry.address <= address)
    // A function with no entry of its own must not take the last place of the one before, as in `Cart::location`.
    if (!found || found.address < readNumber(table, 6 * index, 3)) return { address, name }
    return { address, name, file: names.files[found.file], line: found.line, column: found.column }
  })
}

/** Whether an address is in the program's own code, and not in its console's lib. */
export function isOwnCode(cart: Uint8Array, address: number): boolean {
  const firstOfLib = 6 * readNumber(cart, OWN_FUNCTIONS_AT, 4)
  const table = section(cart, SECTION_FUNCTIONS)
  return firstOfLib >= table.length || address < readNumber(table, firstOfLib, 3)
}
