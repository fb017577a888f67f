// Variables in a snapshot, whose first bytes are the program's memory, packed by the bit.

import type { VariableReport } from '../../../package/src/build-types.js'

const scratch = new DataView(new ArrayBuffer(8))

export function bitAt(memory: Uint8Array, bit: number): number {
  return ((memory[bit >> 3] ?? 0) >> (bit & 7)) & 1
}

export function elementCount(variable: VariableReport): number {
  return variable.bits / variable.elementBits
}

/** The name that a program would write for one element: the 3rd of `foes[8].x` is `foes[2].x`. */
export function elementName(variable: VariableReport, index: number): string {
  let stride = elementCount(variable)
  return variable.name.replace(/\[(\d+)\]/g, (_, length: string) => {
    stride /= Number(length)
    return `[${Math.floor(index / stride) % Number(length)}]`
  })
}

function firstBit(variable: VariableReport, index: number): number {
  return (variable.offset ?? 0) + index * variable.elementBits
}

export function readElement(memory: Uint8Array, variable: VariableReport, index: number): number {
  const { type, elementBits } = variable
  const bytes = new Uint8Array(scratch.buffer).fill(0)
  for (let bit = 0; bit < elementBits; bit++)
    bytes[bit >> 3]! |= bitAt(memory, firstBit(variable, index) + bit) << (bit & 7)
  if (type === 'Float64') return scratch.getFloat64(0, true)
  if (type === 'Float32') return scratch.getFloat32(0, true)
  const unused = 32 - elementBits
  return type.startsWith('Int') ? (scratch.getInt32(0, true) << unused) >> unused : scratch.getUint32(0, true)
}

/** An element in the fewest digits that would store it again. */
export function elementText(memory: Uint8Array, variable: VariableReport, index: number): string {
  const value = readElement(memory, variable, index)
  if (variable.type !== 'Float32') return String(value)
  const candidates = [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)))
  return String(candidates.find((short) => Math.fround(short) === value) ?? value)
}

/** Stores a finite number as a program would: an integer keeps its low bits. */
export function writeElement(
  memory: Uint8Array,
  variable: VariableReport,
  index: number,
  value: number,
): void {
  if (variable.type === 'Float64') scratch.setFloat64(0, value, true)
  else if (variable.type === 'Float32') scratch.setFloat32(0, value, true)
  else scratch.setUint32(0, value, true)
  const bytes = new Uint8Array(scratch.buffer)
  for (let bit = 0, at = firstBit(variable, index); bit < variable.elementBits; bit++, at++) {
    memory[at >> 3] = (memory[at >> 3]! & ~(1 << (at & 7))) | (bitAt(bytes, bit) << (at & 7))
  }
}
