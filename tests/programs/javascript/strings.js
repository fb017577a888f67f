// Strings as values.
const name = 'Koyuki'
let score = 0
for (let i = 0; i < 3; i++) score += 40
log(
  'SCORE ' + score,
  `${name} has ${score / 16} and ${score > 100}`,
  name.length,
  name[0],
  name[9],
  name.at(-1),
)
log(name === 'Koy' + 'uki', name !== 'koyuki', 'a' < 'b', 'Z' < 'a', '10' < '9', 'ab' <= 'a', '' < 'a')
log(
  name.charAt(2),
  name.charAt(20) === '',
  name.charCodeAt(1),
  name.charCodeAt(-1),
  String.fromCharCode(72, 105),
)
log(name.indexOf('u'), name.indexOf('z'), 'banana'.lastIndexOf('an'), 'banana'.indexOf('an', 2))
log(name.includes('yu'), name.startsWith('Ko'), name.endsWith('ki'), name.endsWith('Ko', 2))
log(name.slice(2), name.slice(-3, -1), name.substring(4, 1), name.substr(1, 2), name.concat('!', 1))
log(
  name.toUpperCase(),
  name.toLowerCase(),
  `[${'  a b \n'.trim()}][${' a '.trimStart()}][${' a '.trimEnd()}]`,
)
log(String(score).padStart(6, '0'), 'ab'.padEnd(7, 'xyz'), '-='.repeat(3), 'x'.repeat(0).length)
let built = ''
for (let i = 0; i < 30; i++) built += String.fromCharCode(97 + (i % 26))
log(built, built.length)
