// Save states, in the desktop's format: console/src/stored.rs gives the bytes.

import { readNumber, section } from './debug-info.js'

export interface SaveState {
  /** The checksum of the cart's code and tables. */
  cart: number
  /** The name of the cart's first source file. */
  game: string
  seed: number
  frames: number
  memory: Uint8Array
}

const MAGIC = 0x534b594b // KYKS
const VERSION = 1
const HEADER_BYTES = 12
const FIELDS = 6
/** The sections before the names and the source map. */
const IDENTIFYING_SECTIONS = 8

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
  return crc32(Array.from({ length: IDENTIFYING_SECTIONS }, (_, index) => section(cart, index)))
}

function littleEndian(number: number, size = 4): Uint8Array {
  return new Uint8Array(size).map((_, index) => Math.floor(number / 256 ** index))
}

export function encodeState({ cart, game, seed, frames, memory }: SaveState): Uint8Array<ArrayBuffer> {
  const noReplay = new Uint8Array()
  const fields = [
    littleEndian(cart),
    new TextEncoder().encode(game),
    littleEndian(seed),
    littleEndian(frames, 8),
    memory,
    noReplay,
  ]
  const body = fields.flatMap((field) => [littleEndian(field.length), field])
  const parts = [littleEndian(MAGIC), littleEndian(VERSION), littleEndian(crc32(body)), ...body]
  const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0))
  parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0)
  return bytes
}

export const damagedState = (): Error => new Error('the save state is damaged')

export function decodeState(bytes: Uint8Array): SaveState {
  if (readNumber(bytes, 0, 4) !== MAGIC) throw new Error('this is not a Koyuki save state')
  let at = 4
  const take = (length: number) => {
    if ((at += length) > bytes.length) throw new Error('the save state is cut short')
    return bytes.subarray(at - length, at)
  }
  const word = () => readNumber(take(4), 0, 4)
  const version = word()
  if (version !== VERSION) {
    throw new Error(`the save state has format version ${version}, and this Koyuki reads version ${VERSION}`)
  }
  const checksum = word()
  const fields = Array.from({ length: FIELDS }, () => take(word()))
  if (at !== bytes.length || checksum !== crc32([bytes.subarray(HEADER_BYTES)])) throw damagedState()
  const number = (index: number, size: number) => {
    if (fields[index]!.length !== size) throw damagedState()
    return readNumber(fields[index]!, 0, size)
  }
  const game = new TextDecoder().decode(fields[1])
  return { cart: number(0, 4), game, seed: number(2, 4), frames: number(3, 8), memory: fields[4]! }
}
