// Strings that outgrow their part of a 32 KB heap, beside a few objects.
const names = []
for (let i = 0; i < 40; i++) names.push((i % 3 ? 'name ' : 'näme ') + String(i).padStart(150, 'ab') + i)
log(names.length, names[0].slice(0, 9), names[1].slice(-9), names[2] < names[1], names.indexOf(names[7] + ''))
log(names[3], names[4], names[39].length)
const sizes = new Map(names.slice(0, 4).map((name) => [name, name.length]))
log(sizes.get(names[2].slice(0, 50) + names[2].slice(50)))
names.length = 0
sizes.clear()

let long = '0123456789'.repeat(560)
long += 'end'
log(long.length, long[5599], long.slice(-5), long.indexOf('9e'), long.charCodeAt(4321))
long = ''

const wide = ['x'.repeat(3000), 'y'.repeat(100), '€'].join('-')
log(wide.length, wide.slice(2998, 3003), wide.slice(-3))
