// Numbers from text.
for (const text of [
  '42',
  ' -3.5e2 ',
  '',
  '12px',
  '0x1f',
  '0b101',
  '.5',
  '5.',
  '1e',
  'Infinity',
  'abc',
  '0.1',
]) {
  log(Number(text), parseInt(text), parseFloat(text))
}
log(
  parseInt('101', 2),
  parseInt('zz', 36),
  parseInt('9', 8),
  parseInt(15.9),
  parseInt('ffffffffffffffff', 16),
)
log(
  Number(),
  Number(null),
  Number(true),
  Number([7]),
  ['1', '2', '3'].map(Number),
  ['1', '2', '3'].map(parseInt),
)
