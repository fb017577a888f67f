// @console bare
'use extended'

function gcd(a = Uint32, b = Uint32) {
  return b === 0 ? a : gcd(b, a % b)
}

log('The greatest common divisor of 1071 and 462 is', gcd(1071, 462))
