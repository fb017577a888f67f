'use koyuki'
// `String`. A string is a row of UTF-16 code units, and a pattern is a string, as there are no regular expressions.

class String {
  static $call(...values) {
    return values.length > 0 ? $toString($at(values, 0)) : ''
  }

  static $call$1(value) {
    return $toString(value)
  }

  // As the callback of `map`.
  static $call$3(value) {
    return $toString(value)
  }

  static fromCharCode(...codes) {
    const text = $builder()
    for (let i = 0; i < codes.length; i++) $appendUnit(text, $at(codes, i) & 0xffff)
    return $finish(text)
  }

  static fromCharCode$1(code) {
    return $fromUnit(code & 0xffff)
  }

  static fromCodePoint(...codes) {
    const text = $builder()
    for (let i = 0; i < codes.length; i++) {
      const code = +$at(codes, i)
      if (code >>> 0 !== code || code > 0x10ffff) $fault('throw', 'RangeError: Invalid code point')
      if (code > 0xffff) $appendUnit(text, 0xd800 + ((code - 0x10000) >> 10))
      $appendUnit(text, code > 0xffff ? 0xdc00 + (code & 0x3ff) : code & 0xffff)
    }
    return $finish(text)
  }

  static raw(template, ...values) {
    const parts = $fromArrayLike(template.raw, undefined, undefined)
    const text = $builder()
    for (let i = 0; i < parts.length; i++) {
      if (i > 0 && i <= values.length) $append(text, $toString($at(values, i - 1)))
      $append(text, $toString($at(parts, i)))
    }
    return $finish(text)
  }

  toString() {
    return $checkedString(this)
  }

  valueOf() {
    return $checkedString(this)
  }

  // Characters

  at(index) {
    const string = $thisString(this)
    const at = $toInteger(index)
    return string[at < 0 ? at + string.length : at]
  }

  charAt(index) {
    return $thisString(this)[$toInteger(index)] ?? ''
  }

  charCodeAt(index) {
    const string = $thisString(this)
    const at = $toInteger(index)
    return at >= 0 && at < string.length ? $unitAt(string, at) : NaN
  }

  codePointAt(index) {
    const string = $thisString(this)
    const at = $toInteger(index)
    if (at < 0 || at >= string.length) return undefined
    if (!$isPairAt(string, at)) return $unitAt(string, at)
    return 0x10000 + (($unitAt(string, at) & 0x3ff) << 10) + ($unitAt(string, at + 1) & 0x3ff)
  }

  // Searching

  indexOf(part, start) {
    const string = $thisString(this)
    return $search(string, $toString(part), $clamped(string, start, 0))
  }

  lastIndexOf(part, start) {
    const string = $thisString(this)
    const wanted = $toString(part)
    const limit = +start
    for (let i = limit === limit ? $clamped(string, limit, 0) : string.length; i >= 0; i--) {
      if ($occursAt(string, wanted, i)) return i
    }
    return -1
  }

  includes(part, start) {
    const string = $thisString(this)
    return $search(string, $toString(part), $clamped(string, start, 0)) >= 0
  }

  startsWith(part, start) {
    const string = $thisString(this)
    return $occursAt(string, $toString(part), $clamped(string, start, 0))
  }

  endsWith(part, end) {
    const string = $thisString(this)
    const wanted = $toString(part)
    return $occursAt(string, wanted, $clamped(string, end, string.length) - wanted.length)
  }

  // Cutting

  slice(start, end) {
    const string = $thisString(this)
    const from = $position(string, start, 0)
    return $substring(string, from, Math.max($position(string, end, string.length), from))
  }

  substring(start, end) {
    const string = $thisString(this)
    const from = $clamped(string, start, 0)
    const to = $clamped(string, end, string.length)
    return $substring(string, Math.min(from, to), Math.max(from, to))
  }

  substr(start, count) {
    const string = $thisString(this)
    const from = $position(string, start, 0)
    return $substring(
      string,
      from,
      count === undefined ? string.length : from + $countFrom(string, from, count),
    )
  }

  trim() {
    const string = $thisString(this)
    const from = $trimmedStart(string)
    return $substring(string, from, Math.max($trimmedEnd(string), from))
  }

  trimStart() {
    const string = $thisString(this)
    return $substring(string, $trimmedStart(string), string.length)
  }

  trimEnd() {
    const string = $thisString(this)
    return $substring(string, 0, $trimmedEnd(string))
  }

  trimLeft() {
    return $thisString(this).trimStart()
  }

  trimRight() {
    return $thisString(this).trimEnd()
  }

  split(separator, limit) {
    const string = $thisString(this)
    const most = limit === undefined ? Infinity : limit >>> 0
    const parts = []
    let from = 0
    if (separator !== undefined) {
      const between = $toString(separator)
      if (between === '') {
        for (let i = 0; i < string.length && i < most; i++) $push(parts, $substring(string, i, i + 1))
        return parts
      }
      while (parts.length < most) {
        const to = $search(string, between, from)
        if (to < 0) break
        $push(parts, $substring(string, from, to))
        from = to + between.length
      }
    }
    if (parts.length < most) $push(parts, $substring(string, from, string.length))
    return parts
  }

  // Building

  concat(...others) {
    const text = $builder()
    $append(text, $thisString(this))
    for (let i = 0; i < others.length; i++) $append(text, $toString($at(others, i)))
    return $finish(text)
  }

  concat$1(other) {
    return $concat($thisString(this), $toString(other))
  }

  repeat(count) {
    const string = $thisString(this)
    const times = $toInteger(count)
    if (times < 0 || times === Infinity) $fault('throw', 'RangeError: Invalid count value')
    return $repeated(string, string.length * times)
  }

  padStart(length, filler) {
    const string = $thisString(this)
    return $concat($padding(string, length, filler), string)
  }

  padEnd(length, filler) {
    const string = $thisString(this)
    return $concat(string, $padding(string, length, filler))
  }

  replace(pattern, replacement) {
    return $replace($thisString(this), $toString(pattern), replacement, false)
  }

  replaceAll(pattern, replacement) {
    return $replace($thisString(this), $toString(pattern), replacement, true)
  }

  // Alphabets

  toUpperCase() {
    const string = $thisString(this)
    const text = $builder()
    for (let i = 0; i < string.length; i++) {
      const unit = $unitAt(string, i)
      if (unit >= $lowerA && unit <= $lowerZ) $appendUnit(text, unit - $caseBit)
      else if ($isAscii(string) || unit < 0x80) $appendUnit(text, unit)
      else if (unit === 0xdf) $append(text, 'SS')
      else $appendUnit(text, $upperBeyondAscii(unit))
    }
    return $finish(text)
  }

  toLowerCase() {
    const string = $thisString(this)
    const text = $builder()
    for (let i = 0; i < string.length; i++) {
      const unit = $unitAt(string, i)
      if (unit >= $upperA && unit <= $upperZ) $appendUnit(text, unit + $caseBit)
      else $appendUnit(text, $isAscii(string) || unit < 0x80 ? unit : $lowerBeyondAscii(unit))
    }
    return $finish(text)
  }

  toLocaleUpperCase(locales) {
    $checkNoLocale(locales, undefined)
    return $thisString(this).toUpperCase()
  }

  toLocaleLowerCase(locales) {
    $checkNoLocale(locales, undefined)
    return $thisString(this).toLowerCase()
  }

  // The order of English: by the letters whatever their case, and only then lower case first.
  localeCompare(other, locales, options) {
    $checkNoLocale(locales, options)
    const left = $thisString(this)
    const right = $toString(other)
    let byCase = 0
    for (let i = 0; i < left.length || i < right.length; i++) {
      const difference = $collationRank(left, i) - $collationRank(right, i)
      if (difference !== 0) return Math.sign(difference)
      if (byCase === 0) byCase = Math.sign($unitAt(right, i) - $unitAt(left, i))
    }
    return byCase
  }
}

const $upperA = 0x41
const $upperZ = 0x5a
const $lowerA = 0x61
const $lowerZ = 0x7a
const $caseBit = 0x20

function $checkedString(value) {
  if (typeof value !== 'string') $fault('throw', 'TypeError: The value is not a string')
  return value
}

function $thisString(value) {
  if (typeof value === 'string') return value
  $checkNotNullish(value)
  return $toString(value)
}

// From 0 to the length. A negative value is 0.
function $clamped(string, value, fallback) {
  return value === undefined ? fallback : Math.min(Math.max($toInteger(value), 0), string.length)
}

function $occursAt(string, part, at) {
  return at >= 0 && at + part.length <= string.length && $matchesAt(string, part, at)
}

function $search(string, part, from) {
  for (let i = from; i + part.length <= string.length; i++) if ($matchesAt(string, part, i)) return i
  return -1
}

// The code unit, or -1 past the end.
function $peek(string, at) {
  return at < string.length ? $unitAt(string, at) : -1
}

// Whether a high surrogate here is followed by a low one.
function $isPairAt(string, at) {
  return $peek(string, at) >> 10 === 0x36 && $peek(string, at + 1) >> 10 === 0x37
}

function $codePoints(string) {
  const points = []
  for (let from = 0; from < string.length;) {
    const to = from + ($isPairAt(string, from) ? 2 : 1)
    $push(points, $substring(string, from, to))
    from = to
  }
  return points
}

// White space

function $isSpace(unit) {
  if (unit < 0xa0) return unit === 0x20 || (unit >= 0x09 && unit <= 0x0d)
  if (unit < 0x2000) return unit === 0xa0 || unit === 0x1680
  if (unit <= 0x202f) return unit <= 0x200a || unit === 0x2028 || unit === 0x2029 || unit === 0x202f
  return unit === 0x205f || unit === 0x3000 || unit === 0xfeff
}

function $trimmedStart(string) {
  let start = 0
  while ($isSpace($peek(string, start))) start++
  return start
}

function $trimmedEnd(string) {
  let end = string.length
  while (end > 0 && $isSpace($unitAt(string, end - 1))) end--
  return end
}

// Building

// The pattern over and over, cut off at the length.
function $repeated(pattern, length) {
  if (length <= 0 || pattern === '') return ''
  const text = $builder()
  for (let i = 0; i < length; i++) $appendUnit(text, $unitAt(pattern, i % pattern.length))
  return $finish(text)
}

function $padding(string, length, filler) {
  const missing = $toInteger(length) - string.length
  return missing > 0 ? $repeated(filler === undefined ? ' ' : $toString(filler), missing) : ''
}

function $appendPart(text, string, from, to) {
  for (let i = from; i < to; i++) $appendUnit(text, $unitAt(string, i))
}

function $replace(string, pattern, replacement, isEverywhere) {
  const by = typeof replacement === 'function' ? replacement : $toString(replacement)
  const text = $builder()
  let copied = 0
  let at = $search(string, pattern, 0)
  while (at >= 0) {
    $appendPart(text, string, copied, at)
    copied = at + pattern.length
    if (typeof by === 'function') $append(text, $toString(by(pattern, at, string)))
    else $appendSubstitution(text, by, string, at, copied)
    at = isEverywhere ? $search(string, pattern, Math.max(copied, at + 1)) : -1
  }
  $appendPart(text, string, copied, string.length)
  return $finish(text)
}

// In the template, $$ is a dollar, $& the match, $` all before it, and $' all after it.
function $appendSubstitution(text, template, string, from, to) {
  for (let i = 0; i < template.length; i++) {
    if ($occursAt(template, '$$', i)) $append(text, '$')
    else if ($occursAt(template, '$&', i)) $appendPart(text, string, from, to)
    else if ($occursAt(template, '$`', i)) $appendPart(text, string, 0, from)
    else if ($occursAt(template, "$'", i)) $appendPart(text, string, to, string.length)
    else {
      $appendUnit(text, $unitAt(template, i))
      continue
    }
    i++
  }
}

// Case, in Latin-1, most of Latin Extended-A, and unaccented Greek and Cyrillic

// The capitals whose small letters are $caseBit further on.
function $isSpacedCapital(unit) {
  if (unit < 0x391) return unit >= 0xc0 && unit <= 0xde && unit !== 0xd7
  return (unit <= 0x3ab && unit !== 0x3a2) || (unit >= 0x410 && unit <= 0x42f)
}

// The capitals whose small letters come next.
function $isPairedCapital(unit) {
  if (unit & 1) return (unit >= 0x139 && unit <= 0x147) || (unit >= 0x179 && unit <= 0x17d)
  return (unit >= 0x100 && unit <= 0x136 && unit !== 0x130) || (unit >= 0x14a && unit <= 0x176)
}

// Punctuation, symbols, the scripts of India and East Asia, and emoji.
function $hasNoCase(unit) {
  if (unit < 0x100) return (unit < 0xc0 && unit !== 0xb5) || unit === 0xd7 || unit === 0xf7
  if (unit < 0x2190) return (unit >= 0x590 && unit < 0x10a0) || (unit >= 0x2000 && unit < 0x2126)
  if (unit < 0xac00)
    return unit < 0x24b6 || (unit >= 0x2500 && unit < 0x2c00) || (unit >= 0x2e00 && unit < 0xa640)
  return (
    unit < 0xd800 || (unit >= 0xd83c && unit < 0xfb00) || (unit >= 0xfe00 && unit < 0xff21) || unit > 0xff5a
  )
}

// The small letter of a capital, or 0.
function $smallOf(unit) {
  if ($isSpacedCapital(unit)) return unit + $caseBit
  if ($isPairedCapital(unit)) return unit + 1
  if (unit >= 0x400 && unit < 0x410) return unit + 0x50
  return unit === 0x178 ? 0xff : 0
}

// The capital of a small letter, or 0.
function $capitalOf(unit) {
  if ($isSpacedCapital(unit - $caseBit)) return unit - $caseBit
  if ($isPairedCapital(unit - 1)) return unit - 1
  if (unit >= 0x450 && unit < 0x460) return unit - 0x50
  if (unit === $finalSigma) return $capitalSigma
  return unit === 0xff ? 0x178 : 0
}

const $capitalSigma = 0x3a3
const $finalSigma = 0x3c2

function $upperBeyondAscii(unit) {
  if ($hasNoCase(unit) || $smallOf(unit) !== 0) return unit
  return $capitalOf(unit) || $refuseCase()
}

// Which small sigma is right depends on the letters around it.
function $lowerBeyondAscii(unit) {
  if ($hasNoCase(unit) || $capitalOf(unit) !== 0 || unit === 0xdf || unit === 0xb5) return unit
  return (unit !== $capitalSigma && $smallOf(unit)) || $refuseCase()
}

function $refuseCase() {
  $fault('throw', 'Changing the case of this character is not supported')
}

// Collation

const $collationOrder = '\t\n\v\f\r _-,;:!?.\'"()[]{}@*/\\&#%`^+<=>|~$0123456789abcdefghijklmnopqrstuvwxyz'

function $checkNoLocale(locales, options) {
  if (locales !== undefined || options !== undefined) $fault('throw', 'Locales are not supported')
}

// It is -1 past the end.
function $collationRank(string, at) {
  if (at >= string.length) return -1
  const unit = $unitAt(string, at)
  const small = unit >= $upperA && unit <= $upperZ ? unit + $caseBit : unit
  for (let rank = 0; rank < $collationOrder.length; rank++)
    if ($unitAt($collationOrder, rank) === small) return rank
  $fault('throw', 'localeCompare supports only printable ASCII. Compare with < instead')
}
