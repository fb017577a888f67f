// `**`, `Math.pow`, `Math.sin`, `Math.cos`, `Math.tan` and `Math.atan2`, linked into the carts that use them.
//
// They give the same bits as Node 20, so they use the methods and coefficients that V8 takes from fdlibm. The order of
// every floating-point operation matters: a tidier sum rounds differently.
//
// A number that needs more than 53 bits is a `head` and a small `tail`, which add up to it. Sizes are compared by their
// upper 32 bits, as the methods' boundaries are defined on those.

// The upper 32 bits of |x|, which rise with it.
function $magnitude(x) {
  return $highWord(x) & 0x7fffffff
}

// The exponent of a normal number.
function $exponent(x) {
  return ($magnitude(x) >> 20) - 1023
}

// The leading 21 bits of x. The product of two such numbers is exact.
function $leading(x) {
  return $fromHighWord($highWord(x))
}

function $twoTo(exponent = Int32) {
  return $fromHighWord((exponent + 1023) << 20)
}

// x × 2^exponent, in two halves so that neither factor overflows and only the second can round.
function $scale(x, exponent = Int32) {
  return x * $twoTo(exponent >> 1) * $twoTo(exponent - (exponent >> 1))
}

// Powers: x^y is 2^(y × log2 x), with the logarithm worked to some 70 bits.

function pow(x, y) {
  if (y === 0) return 1
  if (x !== x || y !== y) return NaN
  if (y === 1) return x
  if (y === -1) return 1 / x
  if (y === 2) return x * x

  const size = Math.abs(x)
  if (Math.abs(y) === Infinity) return size === 1 ? NaN : $outOfRange(size, y)
  const isExtreme = size === 0 || size === Infinity
  if (x < 0 && !isExtreme && y !== Math.floor(y)) return NaN
  const result = isExtreme ? $outOfRange(size, y) : $positivePower(size, y)
  return $highWord(x) < 0 && Math.abs(y % 2) === 1 ? -result : result
}

// x^y where it is too large or too small for a double.
function $outOfRange(x, y) {
  return x > 1 === y > 0 ? Infinity : 0
}

function $positivePower(x, y) {
  if (x === 1) return 1
  if (y === 0.5) return Math.sqrt(x)
  if ($magnitude(y) <= 0x41e00000) return $powerByLogarithm(x, y)

  // With |y| above 2^31, only an x within 2^-20 of 1 stays in range, and four terms of its logarithm are enough.
  if ($magnitude(y) > 0x43f00000 || $magnitude(x) < 0x3fefffff || $magnitude(x) > 0x3ff00000) return $outOfRange(x, y)
  const offset = x - 1
  const laterTerms = offset * offset * (0.5 - offset * (0.3333333333333333 - offset * 0.25))
  const first = 1.4426950216293335 * offset // 1 / ln 2, as a head here and as a tail and a whole below
  const rest = offset * 1.9259629911266175e-8 - laterTerms * 1.4426950408889634
  const head = $leading(first + rest)
  return $twoToProduct(y, head, rest - (head - first))
}

function $powerByLogarithm(x, y) {
  // x is mantissa × 2^exponent, with the mantissa near a centre: 1, or 1.5 from √(3/2) to √3.
  const isSubnormal = $magnitude(x) < 0x00100000
  const normal = isSubnormal ? x * 9007199254740992 : x
  const fractionBits = $magnitude(normal) & 0xfffff
  const exponent = $exponent(normal) - (isSubnormal ? 53 : 0) + (fractionBits >= 0xbb67a ? 1 : 0)
  const mantissa = $scale(x, -exponent)
  const isMiddle = fractionBits > 0x3988e && fractionBits < 0xbb67a
  const centre = isMiddle ? 1.5 : 1

  // ln(mantissa / centre) is 2s + 2s³/3 + 2s⁵/5 + …, where s is (mantissa - centre) / (mantissa + centre).
  const difference = mantissa - centre
  const inverseSum = 1 / (mantissa + centre)
  const s = difference * inverseSum
  const sHead = $leading(s)
  const sumHead = $fromHighWord((($highWord(mantissa) >> 1) | 0x20000000) + (isMiddle ? 0xc0000 : 0x80000))
  const sumTail = mantissa - (sumHead - centre)
  const sTail = inverseSum * (difference - sHead * sumHead - sHead * sumTail)

  // That is 2/3 × s × series, where the series is 3 + s² + ….
  const laterTerms = $logarithmTerms(s * s) + sTail * (sHead + s)
  const square = sHead * sHead
  const seriesHead = $leading(3 + square + laterTerms)
  const seriesTail = laterTerms - (seriesHead - 3 - square)
  const product = sHead * seriesHead
  const productRest = sTail * seriesHead + seriesTail * s
  const productHead = $leading(product + productRest)
  const productTail = productRest - (productHead - product)

  // log2 x is exponent + log2 centre + product × 2 / (3 ln 2).
  const centreHead = isMiddle ? 0.5849624872207642 : 0
  const centreTail = isMiddle ? 1.350039202129749e-8 : 0
  const scaled = 0.9617967009544373 * productHead
  const scaledRest = -7.028461650952758e-9 * productHead + productTail * 0.9617966939259756 + centreTail
  const head = $leading(scaled + scaledRest + centreHead + exponent)
  return $twoToProduct(y, head, scaledRest - (head - exponent - centreHead - scaled))
}

function $logarithmTerms(square) {
  let terms = 0.272728123808534 + square * (0.23066074577556175 + square * 0.20697501780033842)
  terms = 0.5999999999999946 + square * (0.4285714285785502 + square * (0.33333332981837743 + square * terms))
  return square * square * terms
}

// 2^(y × (logHead + logTail))
function $twoToProduct(y, logHead, logTail) {
  const yHead = $leading(y)
  const head = yHead * logHead
  const tail = (y - yHead) * logHead + y * logTail
  const sum = tail + head
  if (sum > 1024 || (sum === 1024 && tail + 8.008566259537294e-17 > sum - head)) return Infinity
  if (sum < -1075 || (sum === -1075 && tail <= sum - head)) return 0

  const nearest = $magnitude(sum) > 0x3fe00000 ? Math.floor(Math.abs(sum) + 0.5) : 0
  const whole = sum < 0 ? -nearest : nearest
  return $scale($twoToFraction(head - whole, tail), whole)
}

// 2^(head + tail), from -1/2 to 1/2, as e^z.
function $twoToFraction(head, tail) {
  const rough = $leading(tail + head)
  const first = rough * 0.6931471824645996 // ln 2, as a head here and as a whole and a tail below
  const rest = (tail - (rough - head)) * 0.6931471805599453 + rough * -1.904654299957768e-9
  const z = first + rest
  const zTail = rest - (z - first)
  const square = z * z
  const later = 6.613756321437934e-5 + square * (-1.6533902205465252e-6 + square * 4.1381367970572385e-8)
  const reduced = z - square * (0.16666666666666602 + square * (-0.0027777777777015593 + square * later))
  // fdlibm subtracts the tail's share from the quotient. V8 subtracts it from the divisor, and so must we.
  return 1 - ((z * reduced) / (reduced - 2 - (zTail + z * zTail)) - z)
}

// Sines, cosines and tangents: the angle is reduced to whole quarter turns and a rest of at most an eighth of a turn.

const $eighthTurnMagnitude = 0x3fe921fb
const $halfPi = 1.5707963267948966

// π/2 in pieces of 33 bits, and what is left of it after each.
const $halfPiPieces = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487111665e-21]
const $halfPiRests = [6.077100506506192e-11, 2.0222662487959506e-21, 8.4784276603689e-32]

function sin(x) {
  if ($magnitude(x) <= $eighthTurnMagnitude) {
    if ($magnitude(x) < 0x3e400000) return x
    const square = x * x
    return x + square * x * ($firstSineTerm + square * $sineTerms(square))
  }
  return $reduce(Math.abs(x), x < 0 ? 2 : 0, $reducedSine)
}

function cos(x) {
  return $magnitude(x) <= $eighthTurnMagnitude ? $smallCosine(x, 0) : $reduce(Math.abs(x), 1, $reducedSine)
}

function tan(x) {
  if ($magnitude(x) <= $eighthTurnMagnitude) return $reducedTangent(0, x, 0)
  const value = $reduce(Math.abs(x), 0, $reducedTangent)
  return x < 0 ? -value : value
}

// Gives `finish(turns, head, tail)` for a positive angle plus some quarter turns.
function $reduce(angle, shift = Uint2, finish) {
  if ($magnitude(angle) >= 0x7ff00000) return NaN
  if ($magnitude(angle) > 0x413921fb) return $reduceHuge(angle, shift, finish)

  // Up to 2^20 quarter turns, their product with a piece is exact. A further piece is needed if the last cancelled.
  const turns = Math.floor(angle * 0.6366197723675814 + 0.5)
  const mayCancel = turns >= 32 || $magnitude(angle) === $magnitude(turns * $halfPi)
  let rest = angle - turns * $halfPiPieces[0]
  let excess = turns * $halfPiRests[0]
  for (let piece = 1; mayCancel && piece < 3; piece++) {
    if ($exponent(angle) - $exponent(rest - excess) <= (piece === 1 ? 16 : 49)) break
    const before = rest
    const taken = turns * $halfPiPieces[piece]
    rest = before - taken
    excess = turns * $halfPiRests[piece] - (before - rest - taken)
  }
  const head = rest - excess
  return finish(turns + shift, head, rest - head - excess)
}

function $reducedSine(turns = Uint2, head, tail) {
  const value = turns & 1 ? $smallCosine(head, tail) : $smallSine(head, tail)
  return turns & 2 ? -value : value
}

const $firstSineTerm = -0.16666666666666632

function $sineTerms(square) {
  const later = 2.7557313707070068e-6 + square * (-2.5050760253406863e-8 + square * 1.58969099521155e-10)
  return 0.00833333333332249 + square * (-0.0001984126982985795 + square * later)
}

function $smallSine(head, tail) {
  if ($magnitude(head) < 0x3e400000) return head
  const square = head * head
  const cube = square * head
  return head - (square * (0.5 * tail - cube * $sineTerms(square)) - tail - cube * $firstSineTerm)
}

function $smallCosine(head, tail) {
  const size = $magnitude(head)
  if (size < 0x3e400000) return 1
  const square = head * head
  let terms = -2.7557314351390663e-7 + square * (2.087572321298175e-9 + square * -1.1359647557788195e-11)
  terms = 0.0416666666666666 + square * (-0.001388888888887411 + square * (2.480158728947673e-5 + square * terms))
  // Taking about |head| / 4 from both 1 and square / 2 is exact, and leaves less to round.
  const share = size < 0x3fd33333 ? 0 : size > 0x3fe90000 ? 0.28125 : $fromHighWord(size - 0x00200000)
  return 1 - share - (0.5 * square - share - (square * (square * terms) - head * tail))
}

function $reducedTangent(turns = Uint2, head, tail) {
  if ($magnitude(head) < 0x3e300000) return turns & 1 ? $negativeInverse(head, tail) : head
  if ($magnitude(head) < 0x3fe59428) {
    const excess = $tangentExcess(head, tail)
    return turns & 1 ? $negativeInverse(head, excess) : head + excess
  }
  // The series is slow near an eighth of a turn, so use tan(π/4 - a) = (1 - tan a) / (1 + tan a).
  const sign = head < 0 ? -1 : 1
  const angle = 0.5 * $halfPi - sign * head + (0.25 * $piTail - sign * tail)
  const excess = $tangentExcess(angle, 0)
  const tangent = angle + excess
  const one = turns & 1 ? -1 : 1
  return sign * (one - 2 * (angle - ((tangent * tangent) / (tangent + one) - excess)))
}

// tan(head + tail) - head, with alternate terms summed apart.
function $tangentExcess(head, tail) {
  const square = head * head
  const cube = square * head
  const fourth = square * square
  let odd = 0.0005880412408202641 + fourth * (7.817944429395571e-5 + fourth * -1.8558637485527546e-5)
  odd = 0.13333333333320124 + fourth * (0.021869488294859542 + fourth * (0.0035920791075913124 + fourth * odd))
  let even = 0.0002464631348184699 + fourth * (7.140724913826082e-5 + fourth * 2.590730518636337e-5)
  even = 0.05396825397622605 + fourth * (0.0088632398235993 + fourth * (0.0014562094543252903 + fourth * even))
  return tail + square * (cube * (odd + square * even) + tail) + 0.3333333333333341 * cube
}

// -1 / (head + tail), corrected by one step of Newton's method.
function $negativeInverse(head, tail) {
  const sumHead = $leading(head + tail)
  const inverse = -1 / (head + tail)
  const rough = $leading(inverse)
  return rough + inverse * (1 + rough * sumHead + rough * (tail - (sumHead - head)))
}

// Huge angles are multiplied by 2/π by long multiplication in base 2^24 (Payne and Hanek's method). It starts at the
// first digit of 2/π that gives more than whole turns, and goes on until five digits of the fraction are significant.

const $base = 0x1000000
const $twoOverPiDigits = [
  0xa2f983, 0x6e4e44, 0x1529fc, 0x2757d1, 0xf534dd, 0xc0db62, 0x95993c, 0x439041, 0xfe5163, 0xabdebb,
  0xc561b7, 0x246e3a, 0x424dd2, 0xe00649, 0x2eea09, 0xd1921c, 0xfe1deb, 0x1cb129, 0xa73ee8, 0x8235f5,
  0x2ebb44, 0x84e99c, 0x7026b4, 0x5f7e41, 0x3991d6, 0x398353, 0x39f49c, 0x845f8b, 0xbdf928, 0x3b1ff8,
  0x97ffde, 0x05980f, 0xef2f11, 0x8b5a0a, 0x6d1f6d, 0x367ecf, 0x27cb09, 0xb74f46, 0x3f669e, 0x5fea2d,
  0x7527ba, 0xc7ebe5, 0xf17b3d, 0x0739f7, 0x8a5292, 0xea6bfb, 0x5fb11f, 0x8d5d08, 0x560330, 0x46fc7b,
]
// The digits of π/2, each times its place's weight.
const $halfPiDigits = [
  1.570796251296997, 7.549789415861596e-8, 5.390302529957765e-15, 3.282003415807913e-22, 1.270655753080676e-29,
]

function $reduceHuge(angle, shift = Uint2, finish) {
  const exponent = $exponent(angle) - 23
  const skipped = Math.max(Math.floor((exponent - 3) / 24), 0)
  const scaledAngle = $scale(angle, -exponent)
  const topWeight = $twoTo(exponent - 24 * skipped)

  // No double is nearer than 2^-62 to a quarter turn, so the fraction starts by the fifth digit.
  let digits = Int32(9)
  let last = Uint4
  let turns = Uint2
  let sign = 1
  for (let first = 1; first + 4 > last; ) {
    last = first + 4
    $multiplyByTwoOverPi(digits, last, scaledAngle, skipped)
    const halfTurns = $takeWhole(digits, topWeight)
    turns = (halfTurns + 1) >> 1
    sign = halfTurns & 1 ? -1 : 1
    if (sign < 0) {
      $negate(digits, last)
      $takeWhole(digits, topWeight)
    }
    first = 0
    while (digits[first] === 0) first++
  }

  let head = 0
  for (let place = last; place >= 0; place--) head += $radians(digits, place, topWeight)
  let tail = -head
  for (let place = 0; place <= last; place++) tail += $radians(digits, place, topWeight)
  return finish(turns + shift, sign * head, sign * tail)
}

// `factor` has one digit before the point and two after it.
function $multiplyByTwoOverPi(digits, last = Uint4, factor, skipped = Uint6) {
  let carry = 0
  for (let place = last; place > 0; place--) {
    let column = carry
    let rest = factor
    for (let index = skipped + place - 1; index >= 0 && rest !== 0; index--) {
      column += Math.floor(rest) * $twoOverPiDigits[index]
      rest = (rest - Math.floor(rest)) * $base
    }
    carry = Math.floor(column / $base)
    digits[place] = column - carry * $base
  }
  digits[0] = carry
}

// Leaves only the fraction, and gives the lowest three bits of twice the number: its quadrant and which half of that.
function $takeWhole(digits, topWeight) {
  let halves = Uint3
  let weight = topWeight
  for (let place = 0; place < 3; place++) {
    const value = digits[place] * weight
    halves += Math.floor(2 * value) % 8
    digits[place] = (value - Math.floor(value)) / weight
    weight /= $base
  }
  return halves
}

// Only the first digit becomes negative.
function $negate(digits, last = Uint4) {
  let borrow = Int32
  for (let place = last; place > 0; place--) {
    const column = borrow - digits[place]
    digits[place] = column & ($base - 1)
    borrow = column >> 24
  }
  digits[0] = borrow - digits[0]
}

// One column of the fraction times π/2.
function $radians(digits, place = Uint4, topWeight) {
  let column = 0
  for (let index = 0; index < $halfPiDigits.length && index <= place; index++) {
    column += $halfPiDigits[index] * digits[place - index] * topWeight * $twoTo(-24 * (place - index))
  }
  return column
}

// Arc tangents: the ratio is brought near 0 by taking away the angle of 1/2, 1, 3/2 or infinity.

const $piTail = 1.2246467991473532e-16

function atan2(y, x) {
  if (x !== x || y !== y) return NaN
  const angle = $upperAngle(Math.abs(y), x)
  return $highWord(y) < 0 ? -angle : angle
}

// The angle of a point on or above the x axis.
function $upperAngle(y, x) {
  const isLeft = $highWord(x) < 0
  if (y === 0) return isLeft ? Math.PI : 0
  if (Math.abs(x) === Infinity) {
    if (y === Infinity) return isLeft ? 1.5 * $halfPi : 0.5 * $halfPi
    return isLeft ? Math.PI : 0
  }
  const steepness = ($magnitude(y) - $magnitude(x)) >> 20
  if (x === 0 || y === Infinity || steepness > 60) return $halfPi
  if (!isLeft) return $arcTangent(y / x)
  return steepness < -60 ? Math.PI : Math.PI - ($arcTangent(y / -x) - $piTail)
}

function $arcTangent(ratio) {
  const size = $magnitude(ratio)
  if (size < 0x3e400000) return ratio
  if (size < 0x3fdc0000) return ratio - $arcTangentShortfall(ratio)
  if (size < 0x3fe60000) return $turnFrom(0.4636476090008061, 2.2698777452961687e-17, (2 * ratio - 1) / (2 + ratio))
  if (size < 0x3ff30000) return $turnFrom(0.7853981633974483, 3.061616997868383e-17, (ratio - 1) / (ratio + 1))
  if (size >= 0x40038000) return $turnFrom($halfPi, 6.123233995736766e-17, -1 / ratio)
  return $turnFrom(0.982793723247329, 1.3903311031230998e-17, (ratio - 1.5) / (1 + 1.5 * ratio))
}

// A known angle, plus the arc tangent of a small ratio.
function $turnFrom(head, tail, ratio) {
  return head - ($arcTangentShortfall(ratio) - tail - ratio)
}

// ratio - atan(ratio), up to 7/16, with the terms of each sign summed apart.
function $arcTangentShortfall(ratio) {
  const square = ratio * ratio
  const fourth = square * square
  let added = 0.06661073137387531 + fourth * (0.049768779946159324 + fourth * 0.016285820115365782)
  added = 0.3333333333333293 + fourth * (0.14285714272503466 + fourth * (0.09090887133436507 + fourth * added))
  let taken = 0.0769187620504483 + fourth * (0.058335701337905735 + fourth * 0.036531572744216916)
  taken = 0.19999999999876483 + fourth * (0.11111110405462356 + fourth * taken)
  return ratio * (square * added - fourth * taken)
}
