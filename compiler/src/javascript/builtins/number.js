'use koyuki'
// `Number` and `Boolean`, and reading numbers from text.

const $maxSafeInteger = 9007199254740991

class Number {
  static EPSILON = 2.220446049250313e-16
  static MAX_SAFE_INTEGER = 9007199254740991
  static MIN_SAFE_INTEGER = -9007199254740991
  static MAX_VALUE = 1.7976931348623157e308
  static MIN_VALUE = 5e-324
  static POSITIVE_INFINITY = Infinity
  static NEGATIVE_INFINITY = -Infinity
  static NaN = NaN

  static $call(...values) {
    return values.length > 0 ? $toNumber($at(values, 0)) : 0
  }

  static $call$1(value) {
    return $toNumber(value)
  }

  // As the callback of `map`.
  static $call$3(value) {
    return $toNumber(value)
  }

  static isNaN(value) {
    return typeof value === 'number' && value !== value
  }

  static isFinite(value) {
    return typeof value === 'number' && isFinite(value)
  }

  static isInteger(value) {
    return typeof value === 'number' && value - Math.floor(value) === 0
  }

  static isSafeInteger(value) {
    return typeof value === 'number' && value === Math.floor(value) && Math.abs(value) <= $maxSafeInteger
  }

  static parseInt(value, radix) {
    return parseInt(value, radix)
  }

  static parseFloat(value) {
    return parseFloat(value)
  }

  valueOf() {
    return $checkedNumber(this)
  }

  toString(radix) {
    const number = $checkedNumber(this)
    if (radix === undefined) return $numberToString(number)
    const base = $toInteger(radix)
    if (base < 2 || base > 36) $fault('throw', 'RangeError: toString() radix must be between 2 and 36')
    if (!isFinite(number)) return $spellNonFinite(number)
    return base === 10 ? $numberToString(number) : $numberToRadix(number, base)
  }

  toFixed(digits) {
    const number = $checkedNumber(this)
    const count = $checkedDigits($toInteger(digits), 0)
    return Math.abs(number) < 1e21 ? $toFixed(number, count) : $numberToString(number)
  }

  toExponential(digits) {
    const number = $checkedNumber(this)
    const count = $toInteger(digits)
    if (!isFinite(number)) return $spellNonFinite(number)
    return $toExponential(number, digits === undefined ? -1 : $checkedDigits(count, 0))
  }

  toPrecision(digits) {
    const number = $checkedNumber(this)
    if (digits === undefined) return $numberToString(number)
    const count = $toInteger(digits)
    return isFinite(number) ? $toPrecision(number, $checkedDigits(count, 1)) : $spellNonFinite(number)
  }
}

class Boolean {
  static $call(value) {
    return !!value
  }

  valueOf() {
    return $checkedBoolean(this)
  }

  toString() {
    return $checkedBoolean(this) ? 'true' : 'false'
  }
}

function $checkedNumber(value) {
  if (typeof value !== 'number') $fault('throw', 'TypeError: The value is not a number')
  return value
}

function $checkedBoolean(value) {
  if (typeof value !== 'boolean') $fault('throw', 'TypeError: The value is not a boolean')
  return value
}

function $checkedDigits(count, least) {
  if (count < least || count > 100) $fault('throw', 'RangeError: The number of digits is out of range')
  return count
}

function $spellNonFinite(number) {
  if (number !== number) return 'NaN'
  return number > 0 ? 'Infinity' : '-Infinity'
}

function isNaN(value) {
  const number = +value
  return number !== number
}

function isFinite(value) {
  return Math.abs(+value) < Infinity
}

// Reading

const $plus = 0x2b
const $minus = 0x2d
const $point = 0x2e
const $digitZero = 0x30
const $lowerE = 0x65

function parseFloat(value) {
  const string = $toString(value)
  const start = $trimmedStart(string)
  return $signedDecimal(string, start, $decimalEnd(string, start))
}

function parseInt(value, radix) {
  const string = $toString(value)
  const asked = radix | 0
  const start = $trimmedStart(string)
  const afterSign = $skipSign(string, start)
  const isHex = (asked === 0 || asked === 16) && $prefixedRadix(string, afterSign) === 16
  const base = isHex ? 16 : asked || 10
  if (base < 2 || base > 36) return NaN
  const from = isHex ? afterSign + 2 : afterSign
  const to = $skipDigits(string, from, base)
  if (to === from) return NaN
  const size = base === 10 ? $parseDecimal(string, from, to) : $parseDigits(string, from, to, base)
  return $peek(string, start) === $minus ? -size : size
}

function $stringToNumber(string) {
  const start = $trimmedStart(string)
  const end = $trimmedEnd(string)
  if (start >= end) return 0
  const radix = $prefixedRadix(string, start)
  if (radix === 0) return $decimalEnd(string, start) === end ? $signedDecimal(string, start, end) : NaN
  const from = start + 2
  return from < end && $skipDigits(string, from, radix) === end ? $parseDigits(string, from, end, radix) : NaN
}

// From 0 to 35 for a digit or a letter, and 36 for anything else.
function $digitValue(unit) {
  if (unit >= $digitZero && unit <= $digitZero + 9) return unit - $digitZero
  const small = unit | $caseBit
  return small >= $lowerA && small <= $lowerZ ? small - $lowerA + 10 : 36
}

function $skipDigits(string, from, radix) {
  let at = from
  while ($digitValue($peek(string, at)) < radix) at++
  return at
}

function $skipSign(string, at) {
  const unit = $peek(string, at)
  return unit === $plus || unit === $minus ? at + 1 : at
}

// The radix that 0x, 0o or 0b here stands for, or 0.
function $prefixedRadix(string, at) {
  if ($peek(string, at) !== $digitZero) return 0
  const letter = $peek(string, at + 1) | $caseBit
  if (letter === 0x78) return 16
  if (letter === 0x6f) return 8
  return letter === 0x62 ? 2 : 0
}

// The end of the longest decimal number that starts here, which is `start` if there is none.
function $decimalEnd(string, start) {
  const from = $skipSign(string, start)
  if ($occursAt(string, 'Infinity', from)) return from + 8
  const wholeEnd = $skipDigits(string, from, 10)
  const end = $peek(string, wholeEnd) === $point ? $skipDigits(string, wholeEnd + 1, 10) : wholeEnd
  if (wholeEnd === from && end <= from + 1) return start
  if (($peek(string, end) | $caseBit) !== $lowerE) return end
  const exponent = $skipSign(string, end + 1)
  const exponentEnd = $skipDigits(string, exponent, 10)
  return exponentEnd > exponent ? exponentEnd : end
}

function $signedDecimal(string, start, end) {
  if (end === start) return NaN
  const from = $skipSign(string, start)
  const size = $occursAt(string, 'Infinity', from) ? Infinity : $parseDecimal(string, from, end)
  return $unitAt(string, start) === $minus ? -size : size
}

// The digits that would not fit in 53 bits become a fraction, so that the one sum at the end does all the rounding.
// That is exact only if the radix is a power of two; for the others JavaScript lets each engine approximate.
function $parseDigits(string, from, to, radix) {
  let whole = 0
  let fraction = 0
  let sticky = 0
  let scale = 1
  for (let i = from; i < to; i++) {
    const digit = $digitValue($unitAt(string, i))
    if (scale === 1 && whole * radix + digit <= $maxSafeInteger) {
      whole = whole * radix + digit
      continue
    }
    if (radix & (radix - 1)) $fault('throw', 'parseInt cannot read so large a number exactly in this radix')
    scale *= radix
    if (scale < 1e9) fraction += digit / scale
    else if (digit > 0) sticky = 1e-12
  }
  return (whole + (fraction + sticky)) * scale
}
