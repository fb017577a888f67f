// Reads the calls in a file of C, as far as unit tests need.

const STRING = /"(?:\\[^]|[^"\\\n])*"/g
const TOKEN = new RegExp(`${STRING.source}|'(?:\\\\.|[^'\\\\\\n])*'|//.*|/\\*[^]*?\\*/|[(),]`, 'g')
const ESCAPES = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', v: '\v', '\n': '' }

/** A file without its comments, its macros' definitions and what `#if 0` leaves out. */
export function liveCode(text) {
  return text
    .replace(TOKEN, (token) => (token.startsWith('/') ? ' ' : token))
    .replace(/^#if 0\b[^]*?^#e(ndif|lse)/gm, '')
    .replace(/^#define(.*\\\n)*.*/gm, '')
}

/** The arguments of the call whose `(` is at `start`, and where it ends. */
export function callAt(code, start) {
  const [args, tokens] = [[], new RegExp(TOKEN)]
  let [depth, from] = [0, start + 1]
  tokens.lastIndex = start
  for (let token; (token = tokens.exec(code));) {
    depth += { '(': 1, ')': -1 }[token[0]] ?? 0
    if (depth === 0 || (depth === 1 && token[0] === ',')) {
      args.push(code.slice(from, token.index).trim())
      from = tokens.lastIndex
    }
    if (depth === 0) break
  }
  return { args, end: from }
}

/** The value of string literals or of a `STRINGIFY(…)`. Undefined for all else, and for bytes that are not UTF-8. */
export function textOf(argument = '') {
  const stringified = /^STRINGIFY\(([^]*)\)$/.exec(argument)
  if (stringified) return stringified[1].replace(/\s*\n\s*/g, ' ').trim()
  if (!argument || argument.replace(STRING, '').trim()) return undefined
  const unescape = (_, hex, octal, letter) =>
    letter ? (ESCAPES[letter] ?? letter) : String.fromCharCode(parseInt(hex ?? octal, hex ? 16 : 8))
  const bytes = (literal) =>
    Buffer.from(literal.slice(1, -1))
      .toString('latin1')
      .replace(/\\(?:x([\da-f]+)|([0-7]{1,3})|([^]))/gi, unescape)
  const text = Buffer.from(argument.match(STRING).map(bytes).join(''), 'latin1').toString()
  return text.includes('\ufffd') ? undefined : text
}
