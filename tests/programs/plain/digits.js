// Number theory that crosses 2^31, 2^32 and 2^53.
const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1))
log(factorial(12), factorial(13), factorial(20), factorial(25))

function powerModulo(base, exponent, modulus) {
  let result = 1
  for (; exponent > 0; exponent >>>= 1, base = (base * base) % modulus) {
    if (exponent & 1) result = (result * base) % modulus
  }
  return result
}
log(powerModulo(2, 1000, 1000003), powerModulo(7, 4000000000, 1000000007))

let older = 0
let newer = 1
for (let i = 0; i < 90; i++) {
  newer += older
  older = newer - older
  if (i % 15 === 0) log(newer, newer | 0, newer >>> 0, newer % 1000)
}

function crc32(text) {
  let crc = ~0
  for (let i = 0; i < text.length; i++) {
    crc ^= text.charCodeAt(i)
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (0xedb88320 & -(crc & 1))
  }
  return ~crc >>> 0
}
log(crc32('123456789'))

let steps = 0
for (let n = 837799; n !== 1; steps++) n = n % 2 ? 3 * n + 1 : n / 2
log(steps)

const isLeap = (year) => (year % 4 === 0 && year % 100 !== 0) || year % 400 === 0
let found = false
for (const year of [1900, 2000, 2023]) found ||= isLeap(year)
log(found ? 1 : 0, isLeap(1900), isLeap(2000))
