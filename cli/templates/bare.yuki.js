// @console bare
'use koyuki'

function gcd(a, b) {
  return b === 0 ? a : gcd(b, a % b)
}

log('The greatest common divisor of 1071 and 462 is', gcd(1071, 462))
