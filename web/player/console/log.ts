// `log` and `print`. console/src/host.rs is the desktop's side.

import { LINE_COST, LINE_LIMIT, LOG_LIMIT } from './constants.js'
import type { Import, ReadArgument } from './engine.js'
import { ScriptArray } from './script-array.js'

/** Takes the text of one `log` or `print`. */
export type LogSink = (text: string) => void

const ELLIPSIS_BYTES = 3

let encoder: TextEncoder | undefined
let lineBuffer: Uint8Array | undefined

/** Cuts a line to its limit, between two characters, and gives its size in bytes. */
function fit(line: string): [line: string, bytes: number] {
  encoder ??= new TextEncoder()
  const { read, written } = encoder.encodeInto(line, (lineBuffer ??= new Uint8Array(LINE_LIMIT)))
  return read < line.length ? [line.slice(0, read) + '…', written + ELLIPSIS_BYTES] : [line, written]
}

/** As `String`, but it spends no time on the part of an array that no line has room for. */
function textOf(value: unknown): string {
  if (!(value instanceof ScriptArray) || value.length <= LINE_LIMIT) return String(value)
  return Array.from({ length: LINE_LIMIT }, (_, index) => value.get(index)).join()
}

export class Log {
  private lines: string[] = []
  private used = 0
  private dropped = 0

  constructor(private readonly sink: LogSink | undefined) {}

  /** A sink's limit holds for one boot, tick or call. */
  endRun(): void {
    if (!this.sink) return
    const notice = this.reset()
    if (notice) this.sink(notice)
  }

  write({ params }: Import, read: ReadArgument): void {
    if (this.used >= LOG_LIMIT) {
      this.dropped++
      return
    }
    let whole = ''
    params.every(({ kind }, at) => {
      const value = read(at)
      const text = kind !== 'handle' ? textOf(value) : value ? '[object Handle]' : 'null'
      whole += at ? ' ' + text : text
      return whole.length <= LINE_LIMIT
    })
    const [line, bytes] = fit(whole)
    this.used += bytes + LINE_COST
    if (this.sink) this.sink(line)
    else this.lines.push(line)
  }

  take(): string[] {
    if (this.sink) return []
    const [lines, notice] = [this.lines, this.reset()]
    this.lines = []
    if (notice) lines.push(notice)
    return lines
  }

  /** Starts the count again. Gives the line that says how many were dropped, if any were. */
  private reset(): string | undefined {
    const { dropped } = this
    this.used = this.dropped = 0
    return dropped ? `[the log is full: ${dropped} more lines were dropped]` : undefined
  }
}
