'use koyuki'
// `JSON`. A cycle is not looked for: it fills the stack or the heap, which is a fault as JavaScript's error would be.

const JSON = {
  $tag: '[object JSON]',

  stringify(value, replacer, space) {
    const replace = typeof replacer === 'function' ? replacer : undefined
    return $stringify(
      value,
      replace,
      $isArray(replacer) ? $allowedKeys(replacer) : undefined,
      $jsonGap(space),
    )
  },

  parse(text, reviver) {
    const reader = new $JsonReader($toString(text))
    const value = reader.$value()
    if (reader.$next() >= 0) $refuseJson()
    return typeof reviver === 'function' ? $revive({ '': value }, '', reviver) : value
  },
}

const $quote = 0x22
const $backslash = 0x5c

// The characters that have a short escape, and the letters that stand for them.
const $escapedCharacters = '"\\\b\f\n\r\t/'
const $escapeLetters = '"\\bfnrt/'

function $indexOfUnit(string, unit) {
  for (let i = 0; i < string.length; i++) if ($unitAt(string, i) === unit) return i
  return -1
}

// Writing

function $allowedKeys(names) {
  const keys = []
  for (let i = 0; i < names.length; i++) {
    const name = $at(names, i)
    if (typeof name !== 'string' && typeof name !== 'number') continue
    const key = $toKey(name)
    if (!keys.includes(key)) $push(keys, key)
  }
  return keys
}

function $jsonGap(space) {
  if (typeof space === 'number') return $repeated(' ', Math.min($toInteger(space), 10))
  return typeof space === 'string' ? space.slice(0, 10) : ''
}

function $stringify(root, replace, allowed, gap) {
  const value = $jsonValue(replace === undefined ? undefined : { '': root }, '', root, replace)
  if (value === undefined || typeof value === 'function') return undefined
  const text = $builder()
  $writeJson(text, value, replace, allowed, gap, 0)
  return $finish(text)
}

// What stands for a value, after its `toJSON` and the replacer.
function $jsonValue(holder, key, value, replace) {
  const own = $afterToJson(key, value)
  return replace === undefined ? own : $callWith(replace, holder, $keyToString(key), own)
}

function $afterToJson(key, value) {
  if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return value
  const method = value.toJSON
  return typeof method === 'function' ? $callWith(method, value, $keyToString(key)) : value
}

function $writeJson(text, value, replace, allowed, gap, depth) {
  if (typeof value === 'string') $writeJsonString(text, value)
  else if (typeof value === 'number') $append(text, isFinite(value) ? $numberToString(value) : 'null')
  else if (typeof value === 'boolean') $append(text, $spell(value))
  else if (value == null || typeof value === 'function') $append(text, 'null')
  else if ($isArray(value)) $writeJsonArray(text, value, replace, allowed, gap, depth)
  else $writeJsonObject(text, value, replace, allowed, gap, depth)
}

function $writeJsonArray(text, array, replace, allowed, gap, depth) {
  const length = array.length
  $append(text, '[')
  for (let i = 0; i < length; i++) {
    if (i > 0) $append(text, ',')
    $breakLine(text, gap, depth + 1)
    $writeJson(text, $jsonValue(array, i, array[i], replace), replace, allowed, gap, depth + 1)
  }
  if (length > 0) $breakLine(text, gap, depth)
  $append(text, ']')
}

function $writeJsonObject(text, object, replace, allowed, gap, depth) {
  const keys = allowed === undefined ? $ownKeys(object) : allowed
  let isEmpty = true
  $append(text, '{')
  for (let i = 0; i < keys.length; i++) {
    const key = $at(keys, i)
    const value = $jsonValue(object, key, $read(object, key), replace)
    if (value === undefined || typeof value === 'function') continue
    if (!isEmpty) $append(text, ',')
    isEmpty = false
    $breakLine(text, gap, depth + 1)
    $writeJsonString(text, $keyToString(key))
    $append(text, gap === '' ? ':' : ': ')
    $writeJson(text, value, replace, allowed, gap, depth + 1)
  }
  if (!isEmpty) $breakLine(text, gap, depth)
  $append(text, '}')
}

function $breakLine(text, gap, depth) {
  if (gap === '') return
  $append(text, '\n')
  for (let i = 0; i < depth; i++) $append(text, gap)
}

function $writeJsonString(text, string) {
  $append(text, '"')
  for (let i = 0; i < string.length; i++) {
    const unit = $unitAt(string, i)
    const isSurrogate = unit >> 11 === 0x1b
    const isLone = isSurrogate && !$isPairAt(string, i) && !(i > 0 && $isPairAt(string, i - 1))
    if (unit < 0x20 || unit === $quote || unit === $backslash || isLone) $writeEscape(text, unit)
    else $appendUnit(text, unit)
  }
  $append(text, '"')
}

function $writeEscape(text, unit) {
  const short = $indexOfUnit($escapedCharacters, unit)
  $append(text, '\\')
  if (short >= 0) {
    $appendUnit(text, $unitAt($escapeLetters, short))
  } else {
    $append(text, 'u')
    for (let shift = 12; shift >= 0; shift -= 4)
      $appendUnit(text, $unitAt('0123456789abcdef', (unit >> shift) & 15))
  }
}

// Reading

function $refuseJson() {
  $fault('throw', 'SyntaxError: The text is not valid JSON')
}

// A recursive-descent parser.
class $JsonReader {
  constructor(text) {
    this.$text = text
    this.$offset = 0
  }

  // Skips white space, and gives the code unit that follows, or -1.
  $next() {
    for (; ; this.$offset++) {
      const unit = $peek(this.$text, this.$offset)
      if (unit !== 0x20 && unit !== 0x09 && unit !== 0x0a && unit !== 0x0d) return unit
    }
  }

  $accept(token) {
    this.$next()
    if (!$occursAt(this.$text, token, this.$offset)) return false
    this.$offset += token.length
    return true
  }

  $expect(token) {
    if (!this.$accept(token)) $refuseJson()
  }

  $value() {
    if (this.$next() === $quote) return this.$string()
    if (this.$accept('[')) return this.$restOfArray()
    if (this.$accept('{')) return this.$restOfObject()
    if (this.$accept('true')) return true
    if (this.$accept('false')) return false
    return this.$accept('null') ? null : this.$number()
  }

  $restOfArray() {
    const array = []
    if (this.$accept(']')) return array
    do $push(array, this.$value())
    while (this.$accept(','))
    this.$expect(']')
    return array
  }

  $restOfObject() {
    const object = {}
    if (this.$accept('}')) return object
    do {
      const key = $toKey(this.$string())
      this.$expect(':')
      $setKey(object, key, this.$value())
    } while (this.$accept(','))
    this.$expect('}')
    return object
  }

  // Unlike JavaScript's numbers, these need digits on both sides of a point, and have no plus or leading zero.
  $number() {
    const text = this.$text
    const start = this.$offset
    const from = $peek(text, start) === $minus ? start + 1 : start
    const wholeEnd = $skipDigits(text, from, 10)
    if (wholeEnd === from || (wholeEnd > from + 1 && $unitAt(text, from) === $digitZero)) $refuseJson()
    if ($peek(text, wholeEnd) === $point && $digitValue($peek(text, wholeEnd + 1)) > 9) $refuseJson()
    this.$offset = $decimalEnd(text, start)
    return $signedDecimal(text, start, this.$offset)
  }

  $string() {
    this.$expect('"')
    const string = $builder()
    for (;;) {
      const unit = $peek(this.$text, this.$offset++)
      if (unit === $quote) return $finish(string)
      if (unit < 0x20) $refuseJson()
      $appendUnit(string, unit === $backslash ? this.$restOfEscape() : unit)
    }
  }

  $restOfEscape() {
    const letter = $peek(this.$text, this.$offset++)
    const short = $indexOfUnit($escapeLetters, letter)
    if (short >= 0) return $unitAt($escapedCharacters, short)
    if (letter !== 0x75) $refuseJson()
    let unit = 0
    for (let i = 0; i < 4; i++) {
      const digit = $digitValue($peek(this.$text, this.$offset++))
      if (digit > 15) $refuseJson()
      unit = unit * 16 + digit
    }
    return unit
  }
}

function $revive(holder, key, reviver) {
  const value = $read(holder, key)
  if ($isArray(value)) {
    const length = value.length
    for (let i = 0; i < length; i++) $reviveMember(value, i, reviver)
  } else if (value !== null && typeof value === 'object') {
    const keys = $ownKeys(value)
    for (let i = 0; i < keys.length; i++) $reviveMember(value, $at(keys, i), reviver)
  }
  return $callWith(reviver, holder, $keyToString(key), value)
}

function $reviveMember(object, key, reviver) {
  const value = $revive(object, key, reviver)
  if (value === undefined) $delete(object, key)
  else $write(object, key, value)
}
