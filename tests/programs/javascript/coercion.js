// Operators on operands that are not numbers.
const values = [1, '2', '', 'a', true, null, undefined, [3], [1, 2]]
for (const a of values) {
  log(values.map((b) => a + b).join('|'))
  log(values.map((b) => a - b).join('|'))
  log(values.map((b) => +(a < b) + 2 * (a >= b) + 4 * (a == b)).join(''))
}
log(
  '6' * '7',
  '7' / 2,
  '7' % '4',
  '2' ** '3',
  '6' & 3,
  '6' | 1,
  '6' ^ 2,
  '1' << '4',
  '-8' >> 1,
  '-1' >>> 28,
  -'3',
  ~'1',
)
const coin = { valueOf: () => 25, toString: () => 'a coin' }
log(coin + 1, coin * 2, `${coin}`, coin > 20, coin == 25, '' + {}, [] + [], [[1, 2], [3]] + '')
let text = '5'
text++
log(text, typeof text)
