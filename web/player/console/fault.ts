import { FAULT_MESSAGES, THROWN_MESSAGE } from './constants.js'
import { type Frame, isOwnCode, locate } from './debug-info.js'
import type { Engine, FaultKind } from './engine.js'
import { raised } from './raised.js'

/** The fault `memory` always brings its own. */
const MESSAGES: Partial<Record<FaultKind, string>> = { ...FAULT_MESSAGES, throw: THROWN_MESSAGE }

/** A script stopped early. Its variables stay as they were at that moment, and it can run again. */
export class Fault extends Error {
  override readonly name = 'Fault'
  /** The file of the innermost line of the script's own. */
  readonly file: string | undefined
  /** That line, from 1. A stripped cart has none. */
  readonly line: number | undefined
  /** Its column, from 1. */
  readonly column: number | undefined

  readonly kind: FaultKind
  /** The place that faulted, then each active call, innermost first: at most 64. */
  readonly trace: Frame[]

  /** @internal `thrown` is what a host function threw. It becomes `cause`. */
  constructor(
    kind: FaultKind,
    cart: Uint8Array,
    addresses: number[],
    thrown?: { error: unknown },
    maxSteps?: number,
    engine?: Engine,
  ) {
    const trace = locate(cart, addresses)
    const own = kind === 'index' ? raised(trace[0]?.name, cart, engine) : undefined
    if (own) trace.shift()
    kind = own?.kind ?? kind
    const { file, line, column } = trace.find((frame) => frame.line && isOwnCode(cart, frame.address)) ?? {}
    const reason = thrown?.error instanceof Error ? `: ${thrown.error.message}` : ''
    const message =
      kind === 'steps' && maxSteps !== undefined
        ? `the limit of ${maxSteps} steps was reached`
        : (own?.message ?? MESSAGES[kind])
    super(message + reason + (line ? ` (${file}:${line})` : ''), thrown && { cause: thrown.error })
    this.kind = kind
    this.trace = trace
    this.file = file
    this.line = line
    this.column = column
  }
}
