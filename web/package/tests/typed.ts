// What a TypeScript user writes. It is checked against the installed package, and not run.

import {
  build,
  type BuildOptions,
  compile,
  defaultCompileOptions,
  type Diagnostic,
  ScriptArray,
} from 'koyuki'
import { Fault, type FaultKind, load, type Machine, prepare } from 'koyuki/runtime'

const host = { total: (scores: ScriptArray) => [...scores].reduce((sum, score) => sum + score, 0) }
const options: BuildOptions = { host, memorySize: 64, required: ['tick'] }

export function play(source: string): number | Diagnostic[] | [FaultKind, number | undefined] {
  const result = build(source, options)
  // @ts-expect-error There is a cart only once `ok` is known.
  prepare(result.cart)
  if (!result.ok) return result.diagnostics

  const machine: Machine = load(result.cart, { host, maxSteps: 1000 })
  try {
    machine.tick()
  } catch (error) {
    if (error instanceof Fault) return [error.kind, error.line]
  }
  machine.loadState(machine.saveState())
  // @ts-expect-error A script takes no strings from its host.
  machine.call('tick', 'now')
  return machine.get<number>('score') + machine.pixels().length
}

export const size: number = compile('let n = Uint8', { ...defaultCompileOptions, memorySize: 8 }).programSize
// @ts-expect-error A budget is a number.
compile('', { memorySize: '8' })
