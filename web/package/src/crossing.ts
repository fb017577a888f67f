// Values on their way to and from the bindings, which speak JSON.

type BudgetName = 'memorySize' | 'maxProgramSize' | 'instructionSize'

/** Checks a budget. `Infinity` becomes a number that no program reaches. */
export function budget(options: Partial<Record<BudgetName, number>>, name: BudgetName): number | undefined {
  const value = options[name]
  if (value === undefined) return undefined
  if (value === Infinity || (Number.isInteger(value) && value >= 0))
    return Math.min(value, Number.MAX_SAFE_INTEGER)
  throw new RangeError(
    `${name} must be a whole number, 0 or more, not ${typeof value === 'number' ? value : JSON.stringify(value)}`,
  )
}

/** Checks an option that lists names. */
export function nameList(list: unknown, option: string): string[] | undefined {
  if (list === undefined || (Array.isArray(list) && list.every((name) => typeof name === 'string')))
    return list
  throw new TypeError(`${option} must be a list of names`)
}

/** A misspelt option would otherwise leave a limit at its default, unnoticed. */
export function refuseStrayOptions(options: object, kind: string, known: string): void {
  const stray = Object.keys(options).find((name) => !known.split(' ').includes(name))
  if (stray) throw new TypeError(`there is no ${kind} option \`${stray}\``)
}

/** Half a surrogate pair is no Unicode, and Rust would refuse the whole request for it. */
export function toJson(fields: object): string {
  return JSON.stringify(fields, (_, value) =>
    typeof value === 'string' ? value.replace(/\p{Cs}/gu, '\ufffd') : value,
  )
}

/** JSON has no infinities and no NaN, so the bindings send those as text. */
export function reviveNumbers(value: number | number[]): number | number[] {
  return Array.isArray(value) ? value.map(Number) : Number(value)
}

/** Above the compiler's limit on a source, so that it still refuses a text that is cut to this length. */
const LONGEST_SOURCE = 32 << 20

/** Checks a source, and spares the compiler's memory the most of a huge one. */
export function sourceText(source: unknown): string {
  if (typeof source !== 'string') throw new TypeError('a source must be a string, or the bytes of a file')
  return source.slice(0, LONGEST_SOURCE)
}

/** Bytes in any of the forms that Node and browsers give. */
export type Bytes = Uint8Array | ArrayBuffer

/** These checks also pass for bytes from another realm, as in a test runner's sandbox. */
export function toBytes(bytes: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(bytes)) return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  const isBuffer = Object.prototype.toString.call(bytes) === '[object ArrayBuffer]'
  return isBuffer ? new Uint8Array(bytes as ArrayBuffer) : undefined
}
