// The functions of `Math` that only 'use koyuki' has. The others are in `check/math.yuki.js`, whose terms these share.
//
// They give the same bits as Node 20, so they use the methods and coefficients that V8 takes from fdlibm. They use only
// arithmetic and square roots, which every engine rounds alike. The order of the operations matters: a tidier sum rounds
// differently.

// The upper 32 bits of |x|, on which the methods' boundaries are defined.
function $upperBits(x) {
  return $highWord(x) & 0x7fffffff
}

// x × 2^exponent, in two halves so that neither factor overflows and only the second can round.
function $timesPowerOfTwo(x, exponent = Int12) {
  const half = exponent >> 1
  return x * $fromHighWord((1023 + half) << 20) * $fromHighWord((1023 + exponent - half) << 20)
}

// For odd functions, which are worked out for |x|.
function $withSignOf(x, size) {
  return $highWord(x) < 0 ? -size : size
}

// Below this, x² is lost beside 1, and a function that starts as x + ax³ is x.
const $negligible = 3.725290298461914e-9
const $leastNormal = 2.2250738585072014e-308

// The head ends in enough zeros that its product with any exponent is exact.
const $ln2Head = 0.6931471803691238
const $ln2Tail = 1.9082149292705877e-10

// Exponentials: e^x is 2^doublings × e^rest, where the rest is at most about (ln 2) / 2.

const $greatestExponent = 709.782712893384

function $doublingsIn(x) {
  if ($upperBits(x) <= 0x3fd62e42) return 0
  const sign = x < 0 ? -1 : 1
  return $upperBits(x) < 0x3ff0a2b2 ? sign : (Math.LOG2E * x + 0.5 * sign) | 0
}

function $exp(x) {
  if (x !== x) return NaN
  if (x > $greatestExponent) return Infinity
  if (x < -745.1332191019411) return 0
  if (x === 1) return Math.E
  if (Math.abs(x) < $negligible) return 1 + x

  const doublings = $doublingsIn(x)
  const head = x - doublings * $ln2Head
  const excess = doublings * $ln2Tail
  const rest = head - excess
  const square = rest * rest
  const later = 6.613756321437934e-5 + square * (-1.6533902205465252e-6 + square * 4.1381367970572385e-8)
  const reduced = rest - square * (0.16666666666666602 + square * (-0.0027777777777015593 + square * later))
  return $timesPowerOfTwo(1 - (excess - (rest * reduced) / (2 - reduced) - head), doublings)
}

function $expm1(x) {
  if (x > $greatestExponent) return Infinity
  if (x < -40) return -1
  if (x !== x || $upperBits(x) < 0x3c900000) return x

  const doublings = $doublingsIn(x)
  const head = x - doublings * $ln2Head
  const rest = head - doublings * $ln2Tail
  const tail = head - rest - doublings * $ln2Tail
  const halfSquare = rest * (0.5 * rest)
  const later = -7.93650757867488e-5 + halfSquare * (4.008217827329362e-6 + halfSquare * -2.0109921818362437e-7)
  const series = 1 + halfSquare * (-0.03333333333333313 + halfSquare * (0.0015873015872548146 + halfSquare * later))
  const factor = 3 - series * (0.5 * rest)
  const quotient = halfSquare * ((series - factor) / (6 - rest * factor))

  // e^rest - 1 is rest - shortfall. Each case takes away the 1 where that loses least.
  const shortfall = rest * (quotient - tail) - tail - halfSquare
  if (doublings === 0) return rest - shortfall
  if (doublings === -1) return 0.5 * (rest - shortfall) - 0.5
  if (doublings === 1) return rest < -0.25 ? -2 * (shortfall - (rest + 0.5)) : 1 + 2 * (rest - shortfall)
  if (doublings < 0 || doublings > 56) return $timesPowerOfTwo(1 - (shortfall - rest), doublings) - 1
  const scaledOne = $timesPowerOfTwo(1, -doublings)
  const scaled = doublings < 20 ? 1 - scaledOne - (shortfall - rest) : rest - (shortfall + scaledOne) + 1
  return $timesPowerOfTwo(scaled, doublings)
}

// Logarithms: x is 2^exponent × (1 + offset), with 1 + offset from √½ to √2. Then ln(1 + offset) is
// 2s + 2s³/3 + 2s⁵/5 + …, where s is offset / (2 + offset).

// The series' coefficients after the first, adjusted to make up for the terms that are left out.
const $logSeries = [
  0.6666666666666735, 0.3999999999940942, 0.2857142874366239, 0.22222198432149784, 0.1818357216161805,
  0.15313837699209373, 0.14798198605116586,
]

// What the leading 20 bits of a fraction need to carry into the exponent: from about √2 on.
const $carryAtRootTwo = 0x95f64

// The exponent of a positive x, after `carry` is added to its upper bits.
function $binaryExponent(x, carry = Uint20) {
  if (x < $leastNormal) return (($highWord(x * 0x40000000000000) + carry) >> 20) - 1023 - 54
  return (($highWord(x) + carry) >> 20) - 1023
}

function $hasFiniteLog(x) {
  return x > 0 && x < Infinity
}

// The logarithm of any other number, in any base.
function $extremeLog(x) {
  return x === 0 ? -Infinity : x > 0 ? x : NaN
}

// 2s²/3 + 2s⁴/5 + …, with alternate terms summed apart.
function $logTerms(s) {
  const square = s * s
  const fourth = square * square
  const even = $logSeries[0] + fourth * ($logSeries[2] + fourth * ($logSeries[4] + fourth * $logSeries[6]))
  return square * even + fourth * ($logSeries[1] + fourth * ($logSeries[3] + fourth * $logSeries[5]))
}

// exponent × ln 2 + offset - shortfall
function $sumLog(exponent = Int12, offset, shortfall) {
  return exponent * $ln2Head - (shortfall - offset)
}

function $log(x) {
  if (!$hasFiniteLog(x)) return $extremeLog(x)
  const exponent = $binaryExponent(x, $carryAtRootTwo)
  const mantissa = $timesPowerOfTwo(x, -exponent)
  const fractionBits = $highWord(mantissa) & 0xfffff
  const offset = mantissa - 1
  const tail = exponent * $ln2Tail
  if (fractionBits === 0 || fractionBits >= 0xffffe) {
    return $sumLog(exponent, offset, offset * offset * (0.5 - 0.3333333333333333 * offset) - tail)
  }
  const s = offset / (2 + offset)
  const isFarFromOne = fractionBits >= 0x6147a && fractionBits <= 0x6b851
  if (!isFarFromOne) return $sumLog(exponent, offset, s * (offset - $logTerms(s)) - tail)
  const halfSquare = 0.5 * offset * offset
  return $sumLog(exponent, offset, halfSquare - (s * (halfSquare + $logTerms(s)) + tail))
}

function $log2(x) {
  if (!$hasFiniteLog(x)) return $extremeLog(x)
  const exponent = $binaryExponent(x, $carryAtRootTwo)
  const offset = $timesPowerOfTwo(x, -exponent) - 1
  const s = offset / (2 + offset)
  const halfSquare = 0.5 * offset * offset
  const head = $fromHighWord($highWord(offset - halfSquare))
  const tail = offset - head - halfSquare + s * (halfSquare + $logTerms(s))

  // 1 / ln 2 is a head and a tail too.
  const scaledHead = head * 1.4426950407214463
  const scaledTail = (tail + head) * 1.6751713164886512e-10 + tail * 1.4426950407214463
  const sum = exponent + scaledHead
  return scaledTail + (exponent - sum + scaledHead) + sum
}

function $log10(x) {
  if (!$hasFiniteLog(x)) return $extremeLog(x)
  // With the exponent rounded towards 0, the two logarithms have one sign and cannot cancel.
  const exponent = $binaryExponent(x, 0) + (x < 1 ? 1 : 0)
  const rest = exponent * 3.694239077158931e-13 + 0.4342944819032518 * $log($timesPowerOfTwo(x, -exponent))
  return rest + exponent * 0.30102999566361177
}

function $log1p(x) {
  if (!$hasFiniteLog(1 + x)) return $extremeLog(1 + x)
  if ($upperBits(x) < 0x3e200000) return x - x * x * 0.5
  if ($upperBits(x) < (x > 0 ? 0x3fda827a : 0x3fd2bec5)) return $logOfOffset(0, x, 0)

  // What rounding takes from 1 + x is given back as a share of the sum, which is what it adds to the logarithm.
  const isHuge = x >= 0x20000000000000
  const sum = isHuge ? x : 1 + x
  const exponent = $binaryExponent(sum, $carryAtRootTwo - 2)
  const lost = isHuge || exponent === 0 ? 0 : sum >= 2 ? 1 - (sum - x) : x - (sum - 1)
  const tail = exponent * $ln2Tail + lost / sum
  const offset = $timesPowerOfTwo(sum, -exponent) - 1
  const fractionBits = $highWord(sum) & 0xfffff
  if (fractionBits > 0 && fractionBits < 0xffffd) return $logOfOffset(exponent, offset, tail)
  return $sumLog(exponent, offset, 0.5 * offset * offset * (1 - 0.6666666666666666 * offset) - tail)
}

function $logOfOffset(exponent = Int12, offset, tail) {
  const s = offset / (2 + offset)
  const halfSquare = 0.5 * offset * offset
  let terms = 0
  for (let index = $logSeries.length - 1; index >= 0; index--) terms = s * s * ($logSeries[index] + terms)
  return $sumLog(exponent, offset, halfSquare - (s * (halfSquare + terms) + tail))
}

// Angles

const $rightAngle = 1.5707963267948966
const $rightAngleTail = 6.123233995736766e-17

// It shares the reduction of huge angles with the sine.
function $tan(x) {
  return $tangent(x)
}

function $atan(x) {
  return Math.atan2(x, 1)
}

// asin(x) / x - 1 for |x| up to 1/2, from x². Beyond that, acos(x) is 2 asin(√((1 - x) / 2)).
function $arcSineExcess(square) {
  let above = -0.04005553450067941 + square * (0.0007915349942898145 + square * 3.479331075960212e-5)
  above = 0.16666666666666666 + square * (-0.3255658186224009 + square * (0.20121253213486293 + square * above))
  const below = 2.0209457602335057 + square * (-0.6882839716054533 + square * 0.07703815055590194)
  return (square * above) / (1 + square * (-2.403394911734414 + square * below))
}

// What a rounded square root's head leaves out of the exact root.
function $rootTail(square, root, head) {
  return (square - head * head) / (root + head)
}

function $asin(x) {
  const size = Math.abs(x)
  if (size < 0.5) return x + x * $arcSineExcess(x * x)
  const square = (1 - size) * 0.5
  const root = Math.sqrt(square)
  const excess = $arcSineExcess(square)
  if ($upperBits(x) >= 0x3fef3333) return $withSignOf(x, $rightAngle - (2 * (root + root * excess) - $rightAngleTail))
  const head = $fromHighWord($highWord(root))
  const tail = 2 * root * excess - ($rightAngleTail - 2 * $rootTail(square, root, head))
  return $withSignOf(x, 0.5 * $rightAngle - (tail - (0.5 * $rightAngle - 2 * head)))
}

function $acos(x) {
  if (x === 1) return 0
  if (Math.abs(x) < 0.5) return $rightAngle - (x - ($rightAngleTail - x * $arcSineExcess(x * x)))
  const square = (1 - Math.abs(x)) * 0.5
  const root = Math.sqrt(square)
  const excess = $arcSineExcess(square) * root
  if (x < 0) return Math.PI - 2 * (root + (excess - $rightAngleTail))
  const head = $fromHighWord($highWord(root))
  return 2 * (head + (excess + $rootTail(square, root, head)))
}

// Hyperbolic functions, from their definitions, in forms that do not cancel. From 22 on, e^-x is lost beside e^x.

// e^size / 2, which may be finite though e^size is not.
function $halfExp(size) {
  if (size < 709.7822265625) return 0.5 * $exp(size)
  const root = $exp(0.5 * size)
  return 0.5 * root * root
}

function $sinh(x) {
  const size = Math.abs(x)
  if (size < $negligible) return x
  if (size >= 22) return $withSignOf(x, $halfExp(size))
  const growth = $expm1(size)
  const twice = size < 1 ? 2 * growth - (growth * growth) / (growth + 1) : growth + growth / (growth + 1)
  return $withSignOf(x, 0.5 * twice)
}

function $cosh(x) {
  const size = Math.abs(x)
  if (size >= 22) return $halfExp(size)
  if ($upperBits(x) < 0x3fd62e43) {
    const growth = $expm1(size)
    return 1 + (growth * growth) / (2 * (1 + growth))
  }
  const power = $exp(size)
  return 0.5 * power + 0.5 / power
}

function $tanh(x) {
  const size = Math.abs(x)
  if (size < $negligible) return x
  if (size >= 1) return $withSignOf(x, 1 - 2 / ($expm1(2 * size) + 2))
  const decay = $expm1(-2 * size)
  return $withSignOf(x, -decay / (decay + 2))
}

function $asinh(x) {
  const size = Math.abs(x)
  if (size < $negligible) return x
  if ($upperBits(x) > 0x41b00000) return $withSignOf(x, $log(size) + Math.LN2)
  const root = Math.sqrt(x * x + 1)
  if ($upperBits(x) > 0x40000000) return $withSignOf(x, $log(2 * size + 1 / (root + size)))
  return $withSignOf(x, $log1p(size + (x * x) / (1 + root)))
}

function $acosh(x) {
  if (x < 1) return NaN
  if ($upperBits(x) >= 0x41b00000) return $log(x) + Math.LN2
  if ($upperBits(x) > 0x40000000) return $log(2 * x - 1 / (x + Math.sqrt(x * x - 1)))
  const offset = x - 1
  return $log1p(offset + Math.sqrt(2 * offset + offset * offset))
}

function $atanh(x) {
  const size = Math.abs(x)
  if (size < $negligible) return x
  if (size > 1) return NaN
  const offset = size < 0.5 ? 2 * size + (2 * size * size) / (1 - size) : (2 * size) / (1 - size)
  return $withSignOf(x, 0.5 * $log1p(offset))
}

// Roots

function $cbrt(x) {
  const size = Math.abs(x)
  if (!(size > 0 && size < Infinity)) return x

  // A third of the upper bits, with the exponent's bias put back, is right to 5 bits. A polynomial makes that 23.
  const isSubnormal = size < $leastNormal
  const third = ($highWord(isSubnormal ? size * 0x40000000000000 : size) / 3) | 0
  const guess = $fromHighWord(third + 715094163 - (isSubnormal ? 18 << 20 : 0))
  const ratio = guess * guess * (guess / size)
  const early = 1.87595182427177 + ratio * (-1.8849797954337717 + ratio * 1.6214297201053545)
  const better = guess * (early + ratio * ratio * ratio * (-0.758397934778766 + ratio * 0.14599619288661245))

  // Cut to 23 bits, and raised past the true root, it has an exact square.
  // One step of Halley's method gives the rest.
  const root = $nextOf23Bits($nextOf23Bits(better))
  const quotient = size / (root * root)
  return $withSignOf(x, root + root * ((quotient - root) / (2 * root + quotient)))
}

// The least number above x that has only 23 significant bits.
function $nextOf23Bits(x) {
  const lastBit = $timesPowerOfTwo(1, $binaryExponent(x, 0) - 22)
  return (Math.floor(x / lastBit) + 1) * lastBit
}

// Both are divided by the larger, so that no square overflows.
function $hypot(a, b) {
  if (Math.abs(a) === Infinity || Math.abs(b) === Infinity) return Infinity
  const larger = Math.max(Math.abs(a), Math.abs(b))
  if (larger === 0) return 0
  return Math.sqrt((a / larger) * (a / larger) + (b / larger) * (b / larger)) * larger
}
