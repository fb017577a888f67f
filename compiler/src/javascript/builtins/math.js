'use koyuki'
// `Math`. A direct call of one of the functions from `abs` to `pow` is the compiler's own, so these serve only where
// it is used as a value or with a spread.

const Math = {
  $tag: '[object Math]',

  E: 2.718281828459045,
  LN10: 2.302585092994046,
  LN2: 0.6931471805599453,
  LOG10E: 0.4342944819032518,
  LOG2E: 1.4426950408889634,
  PI: 3.141592653589793,
  SQRT1_2: 0.7071067811865476,
  SQRT2: 1.4142135623730951,

  abs(x) {
    return Math.abs(+x)
  },
  floor(x) {
    return Math.floor(+x)
  },
  ceil(x) {
    return Math.ceil(+x)
  },
  round(x) {
    return Math.round(+x)
  },
  trunc(x) {
    return Math.trunc(+x)
  },
  sign(x) {
    return Math.sign(+x)
  },
  sqrt(x) {
    return Math.sqrt(+x)
  },
  fround(x) {
    return Math.fround(+x)
  },
  sin(x) {
    return Math.sin(+x)
  },
  cos(x) {
    return Math.cos(+x)
  },
  min(...values) {
    let least = Infinity
    for (let i = 0; i < values.length; i++) least = Math.min(least, +$at(values, i))
    return least
  },
  max(...values) {
    let most = -Infinity
    for (let i = 0; i < values.length; i++) most = Math.max(most, +$at(values, i))
    return most
  },
  atan2(y, x) {
    return Math.atan2(+y, +x)
  },
  imul(a, b) {
    return Math.imul(+a, +b)
  },
  pow(x, y) {
    return Math.pow(+x, +y)
  },

  exp(x) {
    return $exp(+x)
  },
  expm1(x) {
    return $expm1(+x)
  },
  log(x) {
    return $log(+x)
  },
  log2(x) {
    return $log2(+x)
  },
  log10(x) {
    return $log10(+x)
  },
  log1p(x) {
    return $log1p(+x)
  },
  tan(x) {
    return $tan(+x)
  },
  asin(x) {
    return $asin(+x)
  },
  acos(x) {
    return $acos(+x)
  },
  atan(x) {
    return $atan(+x)
  },
  sinh(x) {
    return $sinh(+x)
  },
  cosh(x) {
    return $cosh(+x)
  },
  tanh(x) {
    return $tanh(+x)
  },
  asinh(x) {
    return $asinh(+x)
  },
  acosh(x) {
    return $acosh(+x)
  },
  atanh(x) {
    return $atanh(+x)
  },
  cbrt(x) {
    return $cbrt(+x)
  },

  random() {
    return $random()
  },

  clz32(x) {
    let zeros = 32
    for (let bits = x >>> 0; bits !== 0; bits >>>= 1) zeros--
    return zeros
  },

  hypot$2(x, y) {
    return $hypot(+x, +y)
  },

  // Dividing by the largest keeps the squares from overflowing, and Kahan's summation keeps their low bits.
  hypot(...values) {
    const sizes = []
    let largest = 0
    for (let i = 0; i < values.length; i++) {
      const size = Math.abs(+$at(values, i))
      $push(sizes, size)
      if (size > largest) largest = size
    }
    if (largest === Infinity) return Infinity
    let sum = 0
    let excess = 0
    for (let i = 0; i < sizes.length; i++) {
      const ratio = $at(sizes, i) / (largest || 1)
      const term = ratio * ratio - excess
      const next = sum + term
      excess = next - sum - term
      sum = next
    }
    return Math.sqrt(sum) * largest
  },
}
