import type { Frame } from './debug-info.js'
import type { FaultKind } from './engine.js'

const MESSAGES: Record<FaultKind, string> = {
  'not-a-number': 'NaN, an infinity or undefined was stored in an integer',
  index: 'an index is outside its array',
  'call-stack': 'the calls do not fit in the memory that is left',
  steps: 'the step limit was reached',
  host: 'a host function failed',
  handle: "a handle's object is gone",
}

/** A script stopped early. Its variables stay as they were at that moment, and it can run again. */
export class Fault extends Error {
  override readonly name = 'Fault'
  /** The file of the innermost line of the script's own. */
  readonly file: string | undefined
  /** That line, from 1. A stripped cart has none. */
  readonly line: number | undefined
  /** Its column, from 1. */
  readonly column: number | undefined

  /**
   * @param trace The place that faulted, then each active call, innermost first.
   * @param thrown What a host function threw. It becomes `cause`.
   */
  constructor(
    readonly kind: FaultKind,
    readonly trace: Frame[],
    thrown?: { error: unknown },
  ) {
    const { file, line, column } = trace.find((frame) => frame.line) ?? {}
    const reason = thrown?.error instanceof Error ? `: ${thrown.error.message}` : ''
    super(MESSAGES[kind] + reason + (line ? ` (${file}:${line})` : ''), thrown && { cause: thrown.error })
    this.file = file
    this.line = line
    this.column = column
  }
}
