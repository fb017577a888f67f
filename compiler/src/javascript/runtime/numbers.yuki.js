// Numbers to strings and back, exactly as JavaScript has them.
//
// A double is a whole number times a power of two, and 2^-n is 5^n × 10^-n, so its decimal expansion ends, after at most
// some 770 digits. Every conversion here works on that exact expansion and rounds once, so none needs an error bound.
//
// The decimals that read as a double are those between the midpoints to its two neighbours; a midpoint itself goes to
// the double whose last bit is 0. Printing finds the shortest of them, and parsing moves a guess until the text is one.
//
// A digit's `place` is its power of ten: 0 for the units, -1 for the tenths. A function here allocates only its result,
// so nothing needs the shadow stack.

// A decimal is a local record `{ limbs, count, scale }`: the whole number whose base-10^7 digits are the first `count`
// limbs, lowest first, times 10^scale. Later limbs are 0.
const $limbCount = 112
const $limbDigits = 7
const $limbBase = 1e7

// All those that a double holds exactly.
const $powersOfTen = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21,
  1e22,
]
const $placeValues = [1, 10, 100, 1000, 10000, 100000, 1000000]

const $leastDouble = 5e-324
const $greatestDouble = 1.7976931348623157e308
const $exactIntegerLimit = 0x20000000000000
// As long as -0.0000012345678901234567.
const $longestNumber = 25

const $plusUnit = 0x2b
const $minusUnit = 0x2d
const $pointUnit = 0x2e
const $zeroUnit = 0x30
const $letterAUnit = 0x61
const $letterEUnit = 0x65

// A double's neighbours. These take a finite x, and `$doubleBelow` a positive one.

// The power of two that the last bit of x stands for.
function $lastBitExponent(x) {
  return Math.max(($highWord(x) >> 20) & 0x7ff, 1) - 1075
}

// The gap to the next double up.
function $gapAbove(x) {
  return $fromHighWord(($lastBitExponent(x) + 1075) << 20) * 2.220446049250313e-16
}

// The product takes off between a half and a whole of the last bit, unless x is too small for it to change.
function $doubleBelow(x) {
  return Math.min(x * 0.9999999999999999, x - $leastDouble)
}

function $isEvenDouble(x) {
  return ((x / $gapAbove(x)) & 1) === 0
}

// Exact decimals

// decimal × factor + addend. A column stays below 2^53, so it is exact.
function $multiplyAdd(decimal, factor = Uint28, addend) {
  let carry = addend
  let limb = Uint7
  for (; limb < decimal.count || carry > 0; limb++) {
    const column = (decimal.limbs[limb] | 0) * factor + carry
    carry = Math.floor(column / $limbBase)
    decimal.limbs[limb] = column - carry * $limbBase
  }
  decimal.count = limb
}

// Sets a decimal that is still 0 to |x|, or with `isMidpoint` to the midpoint between that and the next double up.
function $expand(decimal, x, isMidpoint = Bool) {
  const exponent = x === 0 && !isMidpoint ? 0 : $lastBitExponent(x) - 1
  $multiplyAdd(decimal, 1, Math.abs(x) / $gapAbove(x))
  $multiplyAdd(decimal, 2, isMidpoint)
  for (let left = Math.abs(exponent); left > 0; left -= 12) {
    const power = Math.min(left, 12)
    $multiplyAdd(decimal, exponent > 0 ? 1 << power : $powersOfTen[power] / (1 << power), 0)
  }
  decimal.scale = Math.min(exponent, 0)
}

function $digitAt(decimal, place = Int32) {
  const index = place - decimal.scale
  if (index < 0) return 0
  const limb = decimal.limbs[(index / $limbDigits) | 0] | 0
  return ((limb / $placeValues[index % $limbDigits]) | 0) % 10
}

// The place of the first digit that is not 0, or 0 if there is none.
function $firstPlace(decimal) {
  for (let place = decimal.scale + decimal.count * $limbDigits - 1; place >= decimal.scale; place--) {
    if ($digitAt(decimal, place) !== 0) return place
  }
  return 0
}

// The place of the last digit that is not 0, or 0 if there is none.
function $lastPlace(decimal) {
  let limb = Uint7
  while (limb < decimal.count && decimal.limbs[limb] === 0) limb++
  if (limb === decimal.count) return 0
  let place = Int16
  place = decimal.scale + limb * $limbDigits
  while ($digitAt(decimal, place) === 0) place++
  return place
}

// Clears the digits after a place, and with `isUp` adds 1 there.
function $cutAfter(decimal, place = Int16, isUp = Bool) {
  const index = place - decimal.scale
  if (index < 0) return
  const limb = Math.min((index / $limbDigits) | 0, decimal.count)
  const value = $placeValues[index % $limbDigits] | 0
  decimal.limbs.fill(0, 0, limb)
  decimal.limbs[limb] += (isUp ? value : 0) - (decimal.limbs[limb] % value)
  decimal.count = Math.max(decimal.count, limb + 1)
  $multiplyAdd(decimal, 1, 0)
}

// A half goes up, as `toFixed` and its kin ask.
function $roundAfter(decimal, place = Int16) {
  $cutAfter(decimal, place, $digitAt(decimal, place - 1) >= 5)
}

// Sets a decimal that is still 0 to the shortest one that reads as x, which is positive; of two such, to the nearer.
function $shorten(decimal, x) {
  const low = { limbs: Uint24($limbCount), count: Uint7, scale: Int12 }
  const high = { limbs: Uint24($limbCount), count: Uint7, scale: Int12 }
  $expand(decimal, x, false)
  $expand(low, $doubleBelow(x), true)
  $expand(high, x, true)
  const ownsMidpoints = $isEvenDouble(x)
  const lowEnd = $lastPlace(low)
  const highEnd = $lastPlace(high)

  // With all three cut after the place, these are how far x is from each midpoint, in units of that place.
  let aboveLow = Int32
  let belowHigh = Int32
  for (let place = $firstPlace(high); ; place--) {
    const digit = $digitAt(decimal, place)
    aboveLow = 10 * aboveLow + digit - $digitAt(low, place)
    belowHigh = 10 * belowHigh + $digitAt(high, place) - digit
    const canGoDown = aboveLow > 0 || (ownsMidpoints && lowEnd >= place)
    const canGoUp = belowHigh > 1 || (belowHigh === 1 && (ownsMidpoints || highEnd < place))
    if (canGoDown || canGoUp) {
      $cutAfter(decimal, place, canGoUp && (!canGoDown || $isNearerUp(decimal, place)))
      return
    }
  }
}

// A half goes to the even digit.
function $isNearerUp(decimal, place = Int16) {
  const following = $digitAt(decimal, place - 1)
  if (following !== 5) return following > 5
  return $lastPlace(decimal) < place - 1 || $digitAt(decimal, place) % 2 === 1
}

// Printing

function $digitCount(whole) {
  let count = Uint5
  for (let limit = 10; limit <= whole; limit *= 10) count++
  return count + 1
}

// Each `$write…` puts characters in an array of bytes from `at` on, and gives the index after them.

// A whole number from 0 up to 2^53.
function $writeDigits(bytes, at = Uint24, whole) {
  const end = at + $digitCount(whole)
  let rest = whole
  for (let index = end - 1; index >= at; index--) {
    const tens = Math.floor(rest / 10)
    bytes[index] = $zeroUnit + (rest - 10 * tens)
    rest = tens
  }
  return end
}

function $writeSign(bytes, at = Uint24, x) {
  if (x < 0) bytes[at++] = $minusUnit
  return at
}

function $writeWord(bytes, at = Uint24, word) {
  for (const byte of word) bytes[at++] = byte
  return at
}

// The digits down to the place `last`, as in 0.0125, or with `hasExponent` as in 1.25e-2.
function $writeDecimal(bytes, at = Uint24, decimal, last = Int16, hasExponent = Bool) {
  const exponent = $firstPlace(decimal)
  const units = hasExponent ? exponent : 0
  for (let place = Math.max(exponent, units); place >= Math.min(last, units); place--) {
    if (place === units - 1) bytes[at++] = $pointUnit
    bytes[at++] = $zeroUnit + $digitAt(decimal, place)
  }
  if (!hasExponent) return at
  bytes[at++] = $letterEUnit
  bytes[at++] = exponent < 0 ? $minusUnit : $plusUnit
  return $writeDigits(bytes, at, Math.abs(exponent))
}

// As `String(x)` has it, in at most `$longestNumber` characters.
function $writeNumber(bytes, at = Uint24, x) {
  const size = Math.abs(x)
  const start = $writeSign(bytes, at, x)
  if (size < $exactIntegerLimit && x === Math.floor(x)) return $writeDigits(bytes, start, size)
  if (!(size < Infinity)) return $writeWord(bytes, start, x === x ? 'Infinity' : 'NaN')
  const decimal = { limbs: Uint24($limbCount), count: Uint7, scale: Int12 }
  $shorten(decimal, size)
  return $writeDecimal(bytes, start, decimal, $lastPlace(decimal), size < 1e-6 || size >= 1e21)
}

// A string that is in the cart, and ASCII.
function $writeText(bytes, at = Uint24, string = $Id) {
  return $writeWord(bytes, at, $slice($pool, $startOf(string), $sizeOf(string)))
}

function $stringOfBytes(bytes, length = Uint8) {
  if (length === 1) return $firstChar + (bytes[0] | 0)
  const string = $newBytes(length)
  $copyCells($text, $whereIs(string), bytes, 0, length)
  return string
}

// A string for `length` more units after any sign.
function $newNumeral(isNegative = Bool, length = Uint16) {
  const string = $newString($asciiTag, isNegative + length)
  if (isNegative) $setUnit(string, 0, $minusUnit)
  return string
}

function $integerToString(x) {
  const bytes = Uint8($longestNumber)
  return $stringOfBytes(bytes, $writeDigits(bytes, $writeSign(bytes, 0, x), Math.abs(x)))
}

function $numberToString(x) {
  const bytes = Uint8($longestNumber)
  return $stringOfBytes(bytes, $writeNumber(bytes, 0, x))
}

// A decimal with the sign of x. `toFixed` gives the longest: a sign, 21 digits, a point and 100 more.
function $spell(decimal, x, last = Int16, hasExponent = Bool) {
  const bytes = Uint8(128)
  return $stringOfBytes(bytes, $writeDecimal(bytes, $writeSign(bytes, 0, x), decimal, last, hasExponent))
}

function $toFixed(x, digits = Uint7) {
  if (Math.abs(x) >= 1e21) return $numberToString(x)
  const decimal = { limbs: Uint24($limbCount), count: Uint7, scale: Int12 }
  $expand(decimal, x, false)
  $roundAfter(decimal, -digits)
  return $spell(decimal, x, -digits, false)
}

// With -1 digits after the point, it has as many as x needs.
function $toExponential(x, digits = Int8) {
  const decimal = { limbs: Uint24($limbCount), count: Uint7, scale: Int12 }
  if (digits < 0) {
    if (x !== 0) $shorten(decimal, Math.abs(x))
    return $spell(decimal, x, $lastPlace(decimal), true)
  }
  $expand(decimal, x, false)
  $roundAfter(decimal, $firstPlace(decimal) - digits)
  return $spell(decimal, x, $firstPlace(decimal) - digits, true)
}

function $toPrecision(x, digits = Uint7) {
  const decimal = { limbs: Uint24($limbCount), count: Uint7, scale: Int12 }
  $expand(decimal, x, false)
  $roundAfter(decimal, $firstPlace(decimal) - digits + 1)
  const first = $firstPlace(decimal)
  return $spell(decimal, x, first - digits + 1, first < -6 || first >= digits)
}

// JavaScript leaves these digits to the engine. They are V8's, which works in doubles: the fraction stops once the rest
// is less than half the gap to the next double, and a whole part has zeros for all that lies below its leading 53 bits.
function $numberToRadix(x, radix = Uint6) {
  if (radix === 10) return $numberToString(x)
  const digits = Uint6(1080) // the fraction's from the point on, then the whole part's from the units up
  let count = Uint11
  let whole = Math.floor(Math.abs(x))
  let rest = Math.abs(x) - whole
  let tolerance = Math.max($gapAbove(x) / 2, $leastDouble)
  while (rest >= tolerance) {
    const digit = Math.floor(rest * radix)
    rest = rest * radix - digit
    tolerance *= radix
    digits[count++] = digit
    if ((rest > 0.5 || (rest === 0.5 && digit % 2 === 1)) && rest + tolerance > 1) {
      while (count > 0 && digits[count - 1] === radix - 1) count--
      if (count > 0) digits[count - 1]++
      else whole++
      break
    }
  }

  const fractionCount = count
  for (; whole / radix >= $exactIntegerLimit; whole /= radix) digits[count++] = 0
  do {
    const digit = whole % radix
    digits[count++] = digit
    whole = (whole - digit) / radix
  } while (whole > 0)

  const string = $newNumeral(x < 0, count + (fractionCount > 0 ? 1 : 0))
  let index = x < 0 ? 1 : 0
  for (let at = count - 1; at >= fractionCount; at--) $setUnit(string, index++, $digitUnit(digits[at]))
  if (fractionCount > 0) $setUnit(string, index++, $pointUnit)
  for (let at = 0; at < fractionCount; at++) $setUnit(string, index++, $digitUnit(digits[at]))
  return $finish(string)
}

function $digitUnit(digit = Uint6) {
  return digit < 10 ? $zeroUnit + digit : $letterAUnit + digit - 10
}

// Parsing

// The number that some digits spell, skipping any point or sign. It is exact if it is below 2^53.
function $readDigits(string = $Id, from = Uint24, to = Uint24) {
  let whole = 0
  for (let index = from; index < to; index++) {
    const unit = $unitAt(string, index)
    if (unit >= $zeroUnit) whole = 10 * whole + (unit - $zeroUnit)
  }
  return whole
}

// The range is digits, with at most one point among them, and then perhaps an exponent.
function $parseDecimal(string = $Id, from = Uint24, to = Uint24) {
  let end = from
  let point = -1
  let start = -1 // of the first digit that is not 0
  for (; end < to && $unitAt(string, end) <= $zeroUnit + 9; end++) {
    const unit = $unitAt(string, end)
    if (unit === $pointUnit) point = end
    else if (start < 0 && unit !== $zeroUnit) start = end
  }
  if (start < 0) return 0
  if (point < 0) point = end

  const isExponentNegative = end + 1 < to && $unitAt(string, end + 1) === $minusUnit
  const exponent = $readDigits(string, end + 1, to) * (isExponentNegative ? -1 : 1)
  const first = exponent + (start < point ? point - start - 1 : point - start)
  if (first > 308) return Infinity
  if (first < -324) return 0

  // Digits after the first 19 or 20 hardly move the guess.
  const cut = Math.min(end, start + 20)
  const last = first - (cut - start - 1) + (start < point && point < cut ? 1 : 0)
  const whole = $readDigits(string, start, cut)
  const guess = $timesPowerOfTen(whole, last)
  // One operation on exact operands rounds correctly (Clinger's fast path). So small a number had no digits cut.
  if (whole < $exactIntegerLimit && Math.abs(last) < $powersOfTen.length) return guess

  let x = Math.min(guess, $greatestDouble)
  while (x > 0 && !$readsAbove(string, start, end, first, $doubleBelow(x))) x = $doubleBelow(x)
  while (x < Infinity && $readsAbove(string, start, end, first, x)) x += $gapAbove(x)
  return x
}

// It rounds once for each 22 powers.
function $timesPowerOfTen(x, exponent = Int16) {
  let product = x
  for (let left = Math.abs(exponent); left > 0; left -= 22) {
    const factor = $powersOfTen[Math.min(left, 22)]
    product = exponent < 0 ? product / factor : product * factor
  }
  return product
}

// Whether some digits, of which the first is not 0 and has the place `first`, read as a double above x.
function $readsAbove(string = $Id, start = Uint24, end = Uint24, first = Int16, x) {
  const midpoint = { limbs: Uint24($limbCount), count: Uint7, scale: Int12 }
  $expand(midpoint, x, true)
  if (first !== $firstPlace(midpoint)) return first > $firstPlace(midpoint)
  let place = Int32
  place = first
  for (let index = start; index < end; index++) {
    const unit = $unitAt(string, index)
    if (unit === $pointUnit) continue
    const difference = unit - $zeroUnit - $digitAt(midpoint, place--)
    if (difference !== 0) return difference > 0
  }
  return $lastPlace(midpoint) > place && !$isEvenDouble(x)
}

// The array index that a string is the usual spelling of, or -1.
function $indexOfKey(string = $Id) {
  const length = $stringLength(string)
  if (length === 0 || length > 10 || (length > 1 && $unitAt(string, 0) === $zeroUnit)) return -1
  for (let index = 0; index < length; index++) {
    const digit = $unitAt(string, index) - $zeroUnit
    if (digit < 0 || digit > 9) return -1
  }
  const whole = $readDigits(string, 0, length)
  return whole < 0xffffffff ? whole >>> 0 : -1
}
