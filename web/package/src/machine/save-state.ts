// Save states, in the desktop's format: docs/save-states.md gives the bytes.

import { NO_BIT, SECTION_NAMES, STATE_MAGIC, STATE_VERSION } from '../../../player/console/constants.js'
import { readNumber, section } from '../../../player/console/debug-info.js'
import { decodeName, endOf, type Entry, readRun, type Table } from './state-table.js'

export interface SaveState {
  /** The checksum of the cart's code and tables. */
  cart: number
  /** The name of the cart's first source file. */
  game: string
  seed: number
  frames: number
  memory: Uint8Array
  /** A state of version 1 has none. */
  table?: Table
}

const HEADER_BYTES = 12
/** By version. */
const FIELDS = [0, 6, 8]
/** The bytes of an entry before its name. */
const ENTRY_BYTES = 17

let crcTable: Uint32Array | undefined

/** The CRC-32 of zip and PNG. */
function crc32(parts: Uint8Array[]): number {
  const table = (crcTable ??= new Uint32Array(256).map((_, crc) => {
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0)
    return crc
  }))
  let crc = -1
  for (const part of parts) for (const byte of part) crc = (crc >>> 8) ^ table[(crc ^ byte) & 0xff]!
  return ~crc >>> 0
}

/** What a save state knows its cart by. Stripping or renaming the cart does not change it. */
export function cartIdentity(cart: Uint8Array): number {
  return crc32(Array.from({ length: SECTION_NAMES }, (_, index) => section(cart, index)))
}

function littleEndian(number: number, size = 4): Uint8Array {
  return new Uint8Array(size).map((_, index) => Math.floor(number / 256 ** index))
}

function joined(parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0))
  parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0)
  return bytes
}

function encodeEntry({ name, type, length, bit, baseBit = NO_BIT }: Entry): Uint8Array[] {
  const text = new TextEncoder().encode(name)
  return [
    littleEndian(type, 1),
    ...[length, bit, baseBit, text.length].map((word) => littleEndian(word)),
    text,
  ]
}

function decodeEntries(bytes: Uint8Array, memoryBytes: number): Entry[] {
  const entries: Entry[] = []
  for (let at = 0; at < bytes.length;) {
    const [run, baseBit, start] = [readRun(bytes, at), readNumber(bytes, at + 9, 4), at + ENTRY_BYTES]
    at = start + readNumber(bytes, at + 13, 4)
    if (!run || at > bytes.length || endOf(run) > 8 * memoryBytes) throw damagedState()
    const name = decodeName(bytes.subarray(start, at))
    entries.push({ ...run, name, baseBit: baseBit === NO_BIT ? undefined : baseBit })
  }
  return entries
}

export function encodeState({
  cart,
  game,
  seed,
  frames,
  memory,
  table,
}: Required<SaveState>): Uint8Array<ArrayBuffer> {
  const noReplay = new Uint8Array()
  const fields = [
    littleEndian(cart),
    new TextEncoder().encode(game),
    littleEndian(seed),
    littleEndian(frames, 8),
    memory,
    noReplay,
    littleEndian(table.roster),
    joined(table.entries.flatMap(encodeEntry)),
  ]
  const body = fields.flatMap((field) => [littleEndian(field.length), field])
  return joined([littleEndian(STATE_MAGIC), littleEndian(STATE_VERSION), littleEndian(crc32(body)), ...body])
}

export const damagedState = (): Error => new Error('the save state is damaged')

export function decodeState(bytes: Uint8Array): SaveState {
  if (readNumber(bytes, 0, 4) !== STATE_MAGIC) throw new Error('this is not a Koyuki save state')
  let at = 4
  const take = (length: number) => {
    if ((at += length) > bytes.length) throw new Error('the save state is cut short')
    return bytes.subarray(at - length, at)
  }
  const word = () => readNumber(take(4), 0, 4)
  const version = word()
  const count = FIELDS[version]
  if (!count) {
    throw new Error(
      `the save state has format version ${version}, and this Koyuki reads version 1 and version 2`,
    )
  }
  const checksum = word()
  const fields = Array.from({ length: count }, () => take(word()))
  if (at !== bytes.length || checksum !== crc32([bytes.subarray(HEADER_BYTES)])) throw damagedState()
  const number = (index: number, size: number) => {
    if (fields[index]!.length !== size) throw damagedState()
    return readNumber(fields[index]!, 0, size)
  }
  const game = new TextDecoder().decode(fields[1])
  const memory = fields[4]!
  const table = fields[7] && { roster: number(6, 4), entries: decodeEntries(fields[7], memory.length) }
  return { cart: number(0, 4), game, seed: number(2, 4), frames: number(3, 8), memory, table }
}
