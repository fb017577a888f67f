// What the memory of a 'use koyuki' program means.

import { compilerWasm } from '../../../bindings/ts/compiler.js'

/** What is alive on the heap. It is full when any of its three parts is. */
export interface HeapUse {
  objectBytes: number
  objectRoom: number
  stringBytes: number
  stringRoom: number
  blocks: number
  blockRoom: number
  /** The blocks of one sort that one line has made, the largest first. */
  sites: { what: string; blocks: number; bytes: number; place?: { file: string; line: number } }[]
}

export interface Inspection {
  /** The globals that are not of Koyuki's types, each with the start of its value. */
  values: [name: string, text: string][]
  /** The cart's names of the variables that mean nothing as numbers. */
  encoded: string[]
  heap: HeapUse | null
}

export function inspect(cart: Uint8Array, snapshot: Uint8Array): Inspection {
  type WithInspect = { inspect(cart: Uint8Array, snapshot: Uint8Array): string }
  return JSON.parse(
    compilerWasm.use((bindings: object) => (bindings as WithInspect).inspect(cart, snapshot)),
  ) as Inspection
}
