// Numbers to text.
log(String(0.1 + 0.2), `${1e21}`, '' + 1e-7, '' + -123.456, String(-0), String(NaN), String(5e-324))
log((3.14159).toFixed(2), (2.5).toFixed(), (1.005).toFixed(2), (-0.4).toFixed(0), (12).toFixed(3))
log((255).toString(16), (-5).toString(2), (0.5).toString(2), (35).toString(36), (7).toString())
log((1234.5).toExponential(2), (0.00015).toExponential(), (1234.5).toPrecision(3), (0.5).toPrecision(3))
log(Number.isInteger(5), Number.isInteger(5.5), Number.isInteger('5'), Number.isSafeInteger(2 ** 53))
log(
  Number.isNaN('a'),
  isNaN('a'),
  Number.isFinite('1'),
  isFinite('1'),
  Number.MAX_SAFE_INTEGER,
  Number.EPSILON,
)
log(Boolean(''), Boolean('0'), Boolean([]), true.toString(), [0, 1, '', 'a'].filter(Boolean))
