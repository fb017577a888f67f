// `log` and `print`, with the desktop's text and limits.

import type { Import, ReadArgument } from './engine.js'

/** Takes the text of one `log` or `print`. */
export type LogSink = (text: string) => void

/** The characters that are kept, or that one run sends to a sink. Later lines are only counted. */
const LIMIT = 16 << 20
const LINE_LIMIT = 1 << 20
/** What a line costs beyond its text, so that empty lines fill the log too. */
const LINE_COST = 32

export class Log {
  private lines: string[] = []
  private used = 0
  private dropped = 0

  constructor(private readonly sink: LogSink | undefined) {}

  startRun(): void {
    if (this.sink) this.used = this.dropped = 0
  }

  write({ params }: Import, read: ReadArgument): void {
    if (this.used >= LIMIT) {
      if (!this.dropped++) this.sink?.('[the log is full: more lines were dropped]')
      return
    }
    let line = ''
    params.every(({ kind }, at) => {
      const value = read(at)
      const text = kind !== 'handle' ? String(value) : value ? '[object Handle]' : 'null'
      line += at ? ' ' + text : text
      return line.length <= LINE_LIMIT
    })
    this.used += line.length + LINE_COST
    if (line.length > LINE_LIMIT) line = line.slice(0, LINE_LIMIT) + '…'
    if (this.sink) this.sink(line)
    else this.lines.push(line)
  }

  take(): string[] {
    const { lines, dropped } = this
    if (dropped && !this.sink) lines.push(`[the log is full: ${dropped} more lines were dropped]`)
    this.lines = []
    this.used = this.dropped = 0
    return lines
  }
}
