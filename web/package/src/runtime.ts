// `koyuki/runtime`: plays carts, with no compiler.

import runtimeBytes from '#runtime-bytes'
import { runtimeWasm } from '../../bindings/ts/runtime.js'
import { type Bytes, toBytes } from './crossing.js'
import { Machine, type MachineOptions, type Program } from './machine/index.js'
import { ScriptValues } from './machine/script-values.js'
import { Spare } from '../../player/console/spare.js'
import { toProgram, translateWith } from './translation.js'

export type { Bytes } from './crossing.js'
export type {
  Budgets,
  Button,
  Callback,
  FaultKind,
  Frame,
  HostFunction,
  LogSink,
  MachineOptions,
  Profile,
  Program,
  Screen,
  ScriptValue,
  Value,
  Variable,
} from './machine/index.js'
export { Fault, Machine, ScriptArray } from './machine/index.js'

runtimeWasm.source = runtimeBytes
ScriptValues.wasm = runtimeWasm

/** Verifies a cart and compiles it, once for any number of machines. One that is refused throws the reason. */
export function prepare(cart: Bytes): Program {
  return toProgram(translateWith(runtimeWasm, cart))
}

/**
 * As `prepare`, but the compiling does not block. Chromium's main thread takes a module of over 8 MB in no other
 * way, and then runs one machine or player of it.
 */
export async function prepareAsync(cart: Bytes): Promise<Program> {
  const { wasm, ...rest } = translateWith(runtimeWasm, cart)
  return { ...rest, ...(await Spare.compile(wasm)) }
}

/** Puts a cart in the console that it was built for. Its top level runs at `boot`, or when it is first needed. */
export function load(cart: Bytes | Program, options?: MachineOptions): Machine {
  const isPrepared = !toBytes(cart) && (cart as Program | null)?.module
  return new Machine(isPrepared ? (cart as Program) : prepare(cart as Bytes), options)
}
