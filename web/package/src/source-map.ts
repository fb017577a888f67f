import type { SourceMap } from './build-types.js'
import { readNames, readSourceMap } from '../../player/console/debug-info.js'

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'

function vlq(number: number): string {
  let text = ''
  let rest = number < 0 ? -2 * number + 1 : 2 * number
  for (; rest >= 32; rest >>>= 5) text += DIGITS[32 | (rest & 31)]
  return text + DIGITS[rest]
}

/** A cart's source map in the standard form. As for WebAssembly, an address is a column of the first line. */
export function sourceMapOf(cart: Uint8Array): SourceMap {
  let before = { address: 0, file: 0, line: 1, column: 1 }
  const segments = readSourceMap(cart).map((entry) => {
    const steps = (['address', 'file', 'line', 'column'] as const).map((field) =>
      vlq(entry[field] - before[field]),
    )
    before = entry
    return steps.join('')
  })
  const sources = Array.from(readNames(cart).files, (name) => name ?? '')
  return { version: 3, sources, names: [], mappings: segments.join() }
}
